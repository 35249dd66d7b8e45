import inspect
import itertools
import json
import pickle
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest

import qosgame
from qosgame._flags import FLAGS, keyword

TRIPLES = [("a", "b", "c"), ("d", "e", "f"), ("a", "e", "c")]


@pytest.mark.parametrize("name", sorted(FLAGS.keys() - {"completions", "schema"}))
def test_every_flag_has_its_keyword(name):
    parameters = inspect.signature(getattr(qosgame, "import_" if name == "import" else name)).parameters
    for flag in FLAGS[name].values():
        word = keyword(flag["name"])
        if word not in qosgame.Common.__annotations__:
            default = parameters[word].default
            assert default in (None, False, inspect.Parameter.empty) or [str(default)] == flag["defaults"]


def assert_typed(value, fields):
    """Each JSON field is an attribute with that value, at every depth."""
    if isinstance(value, qosgame.Record):
        for name, field in fields.items():
            assert_typed(getattr(value, "from_" if name == "from" else name), field)
    elif isinstance(fields, list):
        for entry, field in zip(value, fields, strict=True):
            assert_typed(entry, field)
    elif isinstance(fields, dict):
        assert {str(key): entry for key, entry in value.items()} == fields
    else:
        assert value == fields


def timeless(fields):
    if isinstance(fields, dict):
        return {name: timeless(field) for name, field in fields.items() if "seconds" not in name}
    return [timeless(field) for field in fields] if isinstance(fields, list) else fields


@pytest.mark.parametrize(
    ("name", "keywords"),
    [
        ("gap", {"runs": 5, "seed": 2, "iterations": 500}),
        ("solve", {"objective": "worst-nash", "iterations": 500, "threads": 1}),
        ("gap", {"verbose": True, "techniques": "branch-price,branch-bound", "iterations": 500}),
        ("solve", {"method": "cross-entropy-plain", "samples": 20, "iterations": 3, "trace": True}),
        ("simulate", {"runs": 2, "choice": "tightest", "trace": True, "seed": 5}),
        ("simulate", {"dynamics": "q-learning", "slots": 5, "trace": True}),
        ("replan", {"iterations": 500}),
        ("replan", {"verbose": True, "iterations": 500, "method": "branch-price"}),
        ("check", {}),
        ("info", {}),
        ("enumerate", {"limit": 7}),
    ],
)
def test_results_are_those_of_the_command_line(name, keywords, command):
    qosgame.Game([[1, 2]] * 10, graph=nx.petersen_graph()).save("game.json")
    deployment = {"channel_names": ["1", "6"], "current": [1] * 10}
    Path("game.json").write_text(json.dumps(json.loads(Path("game.json").read_text()) | deployment))
    game = qosgame.read("game.json")
    flags = [f"--{word}" if value is True else f"--{word}={value}" for word, value in keywords.items()]
    result = getattr(qosgame, name)(game, **keywords)
    assert timeless(result.to_dict()) == timeless(command(name, "game.json", *flags))
    assert_typed(result, result.to_dict())
    assert repr(result).startswith(type(result).__name__) and len(repr(result)) < 2500
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize("seed", range(15))
def test_answers_meet_brute_force(seed):
    random = np.random.default_rng(seed)
    graph, thresholds = nx.gnp_random_graph(5, 0.6, seed=seed), random.integers(0, 3, (5, 2))

    def utility(profile, user, channel):
        congestion = 1 + sum(profile[other] == channel for other in graph[user])
        return channel and (1 if congestion <= thresholds[user, channel - 1] else -1)

    welfare, equilibria = {}, set()
    for profile in itertools.product(range(3), repeat=5):
        own = [utility(profile, user, profile[user]) for user in graph]
        welfare[profile] = sum(own)
        if all(utility(profile, user, channel) <= own[user] for user in graph for channel in range(3)):
            equilibria.add(profile)

    game = qosgame.Game(thresholds, graph=graph)
    report = qosgame.gap(game)
    assert report.optimum.value == welfare[tuple(report.optimum.profile)] == max(welfare.values())
    assert report.worst_nash.bound == min(map(welfare.get, equilibria))
    assert {tuple(found.profile) for found in qosgame.enumerate(game, stream=True).equilibria} == equilibria


def test_a_profile_comes_in_any_form(six):
    report = qosgame.gap(six, output="gap.json", allocation="allocation.csv")
    profile = report.optimum.profile
    for form in [report, report.optimum, report.to_dict(), profile, tuple(profile), profile * 1.0, Path("gap.json")]:
        assert qosgame.check(six, form).welfare == 6
    verdict = qosgame.check(six, (1 for _ in range(6)))
    assert_typed(verdict, verdict.to_dict())
    assert verdict.to_dataframe()["state"].tolist() == ["suffering"] * 6
    assert qosgame.simulate(six, start=report.worst_nash).runs[0].updates == 0
    assert list(report.to_dataframe().columns) == Path("allocation.csv").read_text().split()[0].split(",")
    assert "Price of anarchy" in str(report)


def test_generate_gives_the_command_lines_game(command):
    command("generate", "--users", 9, "--rates", "4,5.5", "--keep-density", "--seed", 3, "-o", "game.json")
    game = qosgame.generate(users=9, rates=(4, 5.5), keep_density=True, seed=3, output="own.json")
    assert game == qosgame.read("game.json") == qosgame.read("own.json")
    with pytest.warns(qosgame.InputWarning, match="side has no effect") as caught:
        qosgame.generate(graph="complete", side=3)
    assert caught[0].filename == __file__


def test_exports_and_maps_come_as_text_or_files():
    game = qosgame.Game([[1]] * 2, names=["<b>", "=1+1"])
    assert qosgame.export(game, "lp", output="game.lp").users == 2
    assert qosgame.export(game, to="lp") == Path("game.lp").read_text()
    answer = qosgame.solve(game)
    assert answer.to_dataframe()["user"].tolist() == game.names
    assert "<b>" in "".join(ElementTree.fromstring(answer.plot()._repr_svg_()).itertext())
    assert qosgame.plot(game, answer, output="map.svg").svg == Path("map.svg").read_text() == answer.plot().svg
    assert sorted(path.name for path in Path().iterdir()) == ["game.lp", "map.svg"]
    assert "thresholds" in qosgame.schema()["properties"]


def test_proofs_come_with_their_models(six, command):
    answer = qosgame.solve(six, objective="worst-nash", proof="my proof.pbp")
    assert_typed(answer, answer.to_dict())
    assert answer.certificates[0].check == "veripb 'my proof.opb' 'my proof.pbp'"
    assert Path("my proof.opb").read_text() == qosgame.export(six, "opb", objective="worst-nash")
    assert "conclusion BOUNDS 4 4" in Path("my proof.pbp").read_text()
    certificates = qosgame.gap(six, proof="proofs").certificates
    assert [Path(found.model).is_file() and Path(found.proof).is_file() for found in certificates] == [True] * 3


def test_extremal_gives_its_game():
    found = qosgame.extremal(users=5, channels=1, max_threshold=1)
    assert_typed(found, found.to_dict())
    assert found.price == qosgame.gap(found.game).price_of_anarchy.low == 4
    assert found.equilibrium.to_dataframe()["channel"].sum() == 1
    assert str(found).startswith("5 users") and not list(Path().iterdir())


def test_the_reduction_in_both_directions():
    game = qosgame.reduce(TRIPLES)
    decision = qosgame.reduce(TRIPLES, decide=True)
    assert decision.perfect_matching and decision.matching == [list(triple) for triple in TRIPLES[:2]]
    seated = qosgame.reduce(TRIPLES, matching=decision.matching)
    assert qosgame.check(game, seated).welfare == game.target == 7
    back = qosgame.reduce(TRIPLES, profile=seated)
    assert back.is_perfect
    for result in [decision, seated, back]:
        assert_typed(result, result.to_dict())
    assert qosgame.reduce(qosgame.generate(matching="no", size=4), decide=True).perfect_matching is False


class Theorem2:
    def __init__(self, has_fillers):
        self.has_fillers = has_fillers

    def target(self, instance):
        return 3 * instance.size + self.has_fillers * (len(instance.triples) - instance.size)

    def members(self, instance, triple):
        return np.arange(3) * instance.size + instance.triples[triple]

    def game(self, instance):
        thresholds = np.ones((self.target(instance), len(instance.triples)))
        for triple in range(len(instance.triples)):
            thresholds[self.members(instance, triple), triple] = 3
        return qosgame.Game(thresholds)

    def profile(self, instance, matching):
        profile = np.zeros(3 * instance.size, int)
        for triple in matching:
            profile[self.members(instance, triple)] = triple + 1
        spare = [triple + 1 for triple in range(len(instance.triples)) if triple not in matching]
        return [*profile, *spare][: self.target(instance)]

    def matching(self, instance, profile):
        return [t for t in range(len(instance.triples)) if all(profile[self.members(instance, t)] == t + 1)]


def test_a_reduction_in_python_is_stress_tested():
    trial = {"cases": 30, "max_size": 3, "method": ["auto"]}
    sound = qosgame.stress(reduction=Theorem2(True), **trial)
    assert (sound.cases, sound.failures) == (30, 0)
    broken = qosgame.stress(reduction=Theorem2(False), **trial)
    assert_typed(broken, broken.to_dict())
    found = broken.counterexamples[0]
    assert all(" ".join(triple) in " ".join(str(broken).split()) for triple in found.case.named)
    assert found.case.size <= 3 and not list(Path().iterdir())
    assert qosgame.stress(replay=found, reduction=Theorem2(False)).failures == 1
    assert qosgame.stress(replay=found).failures == 0


def test_a_fault_in_a_reduction_reaches_the_caller():
    class Faulty(Theorem2):
        def matching(self, instance, profile):
            raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        qosgame.stress(reduction=Faulty(True), cases=10)

    class Doubtful(Theorem2):
        def game(self, instance):
            raise ValueError("my --time-limit")

    with pytest.raises(ValueError, match="my --time-limit") as caught:
        qosgame.stress(reduction=Doubtful(True), cases=10)
    assert caught.traceback[-1].name == "game"


def test_counterexamples_are_saved_on_request():
    found = qosgame.stress("spatial-anarchy", cases=100, output="found").counterexamples[0]
    assert qosgame.gap(found.case).price_of_anarchy.low > 1
    assert qosgame.stress(replay=found.file).failures == 1


def test_sweeps_become_dataframes():
    spec = {"seeds": 2, "methods": [{"method": "auto", "name": "=best"}], "generate": {"users": np.array([4, 6])}}
    whole = qosgame.sweep(spec)
    assert_typed(whole, whole.to_dict())
    table = whole.to_dataframe()
    assert table["users"].tolist() == [4, 4, 6, 6] and set(table["method"]) == {"=best"}
    assert [qosgame.sweep(spec, "study", shard=f"{shard}/2").done for shard in (1, 2)] == [2, 2]
    assert qosgame.merge("study").to_dataframe()["value"].equals(table["value"])


def test_the_paper_is_reproduced():
    reproduction = qosgame.reproduce("report", quick=True, layouts=2)
    assert_typed(reproduction, reproduction.to_dict())
    assert Path(reproduction.report).is_file()
    assert reproduction.plot(measure="wakes").svg == Path("report/wakes.svg").read_text()
    assert len(reproduction.to_dataframe()) == len(reproduction.claims) > 0


@pytest.mark.parametrize(
    ("call", "kind", "message"),
    [
        (lambda game: qosgame.solve(game, objective="best"), ValueError, "best-nash, worst-nash"),
        (lambda game: qosgame.solve(game, method="branch-bound"), ValueError, "^method: branch-bound cannot serve"),
        (lambda game: qosgame.solve(game, time_limit=-1), ValueError, "^time_limit: .*`-1`.*at least 0"),
        (lambda game: qosgame.reduce(TRIPLES, method="milp"), ValueError, "not provided: decide$"),
        (lambda game: qosgame.generate(min_threshold=2, max_threshold=1), ValueError, "^min_threshold.*max_threshold"),
        (lambda game: qosgame.import_("high-share.csv"), OSError, "high-share.csv"),
        (lambda game: qosgame.solve(game, objective="--time-limit"), ValueError, "^objective: .*`--time-limit`"),
        (lambda game: qosgame.solve(game, threads=0), ValueError, "threads"),
        (lambda game: qosgame.solve(game, seed=[1, 2]), ValueError, "seed"),
        (lambda game: qosgame.solve(game, trace="no"), ValueError, "True or False"),
        (lambda game: qosgame.solve(game, limit=1), TypeError, "unexpected keyword argument 'limit'"),
        (lambda game: qosgame.solve([[1]]), TypeError, "must be a Game"),
        (lambda game: qosgame.check(game, [1]), ValueError, "^profile: 1 entries for 6 users"),
        (lambda game: qosgame.check(game, [3] * 6), ValueError, "there is no channel 3"),
        (lambda game: qosgame.check(game, [0.5] * 6), ValueError, "0.5"),
        (lambda game: qosgame.generate(users=10**12), ValueError, "too many users"),
        (lambda game: qosgame.reduce([("a", "b")]), ValueError, "3 names"),
        (lambda game: qosgame.sweep({"methods": ["guess"], "generate": {}}), ValueError, "`guess` is not one of"),
        (lambda game: qosgame.read("absent.json"), FileNotFoundError, "absent.json"),
        (lambda game: game.save("a") or qosgame.gap("a", output="a"), ValueError, "already reads"),
    ],
)
def test_bad_calls_raise_the_cause(call, kind, message, six):
    with pytest.raises(kind, match=message):
        call(six)
