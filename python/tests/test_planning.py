import doctest
import itertools
import re
import shlex
import shutil
import subprocess
import sys

import pandas as pd
import pytest

import qosgame


@pytest.fixture
def office(root):
    shutil.copytree(root / "instances", "instances")
    columns = {"current_column": "channel", "fixed_column": "fixed"}
    return qosgame.import_("instances/office.csv", range=30, threshold=1, channel_names=[1, 6, 11], **columns)


def test_the_walk_through_runs_as_printed(root, office):
    page = (root / "docs/planning.md").read_text()
    for session in re.findall(r"```console\n(.*?)```", page, re.DOTALL):
        for step in session.replace("\\\n", "").split("$ qosgame ")[1:]:
            command, _, shown = step.partition("\n")
            ran = subprocess.run(
                [sys.executable, "-m", "qosgame", *shlex.split(command)], capture_output=True, text=True
            )
            assert ran.returncode == 0, ran.stderr
            assert doctest.OutputChecker().check_output(shown or "...", ran.stdout, doctest.ELLIPSIS), ran.stdout
    sessions = "\n".join(re.findall(r"```pycon\n(.*?)```", page, re.DOTALL))
    test = doctest.DocTestParser().get_doctest(sessions, {}, "planning.md", None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test)
    assert attempted > 0 and failed == 0


def test_a_plan_meets_brute_force(six):
    current = [1] * six.users
    verdicts = {profile: qosgame.check(six, profile) for profile in itertools.product(range(3), repeat=six.users)}
    plans = [
        (verdict.welfare, -sum(strategy != 1 for strategy in profile))
        for profile, verdict in verdicts.items()
        if not verdict.suffering
    ]
    plan = qosgame.replan(six, current=current)
    assert (plan.value, -plan.changes) == max(plans) and plan.is_optimal
    traded = qosgame.replan(six, current=current, change_cost=1.5)
    assert traded.score == max(welfare + 1.5 * stays for welfare, stays in plans)


def test_a_plan_with_suffering_meets_brute_force(six):
    current = [1] * six.users
    plans = {
        profile: (qosgame.check(six, profile).welfare, -sum(strategy != 1 for strategy in profile))
        for profile in itertools.product(range(3), repeat=six.users)
    }
    for keep_on, max_changes in itertools.product([False, True], [None, 0, 2]):
        plan = qosgame.replan(six, current=current, allow_suffering=True, keep_on=keep_on, max_changes=max_changes)
        permitted = [
            rank
            for profile, rank in plans.items()
            if not (keep_on and 0 in profile) and (max_changes is None or -rank[1] <= max_changes)
        ]
        assert (plan.value, -plan.changes) == max(permitted) and plan.is_optimal
        assert (plan.worst_excess > 0) == (plan.after.suffering > 0)
        assert (plan.satisfied_if_kept_on is None) == (plan.after.dormant == 0)


def test_a_plan_keeps_the_profile_that_it_replaces(office):
    plan = qosgame.replan(office, current=[0] * office.users)
    assert plan.to_dataframe()["previous_channel"].tolist() == [0] * office.users
    assert qosgame.check(office, plan).to_dataframe().equals(plan.to_dataframe())
    assert f"Changed ({plan.changes})" in plan.plot().svg
    assert qosgame.check(office).welfare == qosgame.replan(office).before.welfare


def test_an_allocation_reads_back_in_any_order(office):
    plan = qosgame.replan(office, allocation="plan.csv")
    pd.read_csv("plan.csv").sort_values("user").to_csv("sorted.csv", sep=";", encoding="utf-16")
    for saved in ["sorted.csv", plan.to_dataframe().iloc[::-1]]:
        assert qosgame.replan(office, current=saved).changes == 0


def test_an_output_that_would_belie_its_name_is_refused(office):
    with pytest.raises(ValueError, match=r"\.svg"):
        qosgame.plot(office, output="map.png")
    with pytest.raises(ValueError, match=r"\.csv"):
        qosgame.solve(office, allocation="plan.xlsx")
    with pytest.raises(ValueError, match=r"\.json"):
        office.save("game.xlsx")
