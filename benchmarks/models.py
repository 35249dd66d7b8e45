"""A game as integer programs for the peers: the textbook model, and the strongest that we know."""

import itertools
import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

# Divisible by all small thresholds.
WHOLE_CHANNEL = 2520

Edge = tuple[int, int]


@dataclass
class Row:
    """The sum of `terms` is at most `most`. The variable of user n and channel c is n * channels + c."""

    terms: dict[int, int]
    most: int
    # The only channel whose variables it has, if there is one.
    channel: int | None = None


def read_game(path: Path) -> tuple[list[list[int]], list[int], list[Edge]]:
    """The thresholds, gains and edges of a game in one of the forms that the benchmark's games have."""
    game = json.loads(path.read_text())
    thresholds = game.get("thresholds") or [
        [int(rate / demand + 1e-9) for rate in game["rates"]] for demand in game["demands"]
    ]
    graph, pairs = game["graph"], itertools.combinations(range(len(thresholds)), 2)
    if graph == "complete":
        edges = list(pairs)
    elif "edges" in graph:
        edges = [(a - 1, b - 1) for a, b in graph["edges"]]
    else:
        points = graph["positions"]
        edges = [(a, b) for a, b in pairs if math.dist(points[a], points[b]) <= graph["range"]]
    return thresholds, [row[0] for row in game.get("utilities", [[1]] * len(thresholds))], edges


class Problem:
    """A game with an objective."""

    def __init__(
        self, thresholds: list[list[int]], gains: list[int], edges: list[Edge], objective: str, seconds: float
    ) -> None:
        self.thresholds, self.gains, self.seconds = thresholds, gains, seconds
        self.users, self.channels = len(thresholds), len(thresholds[0])
        self.sign, self.is_nash = (-1 if objective == "worst-nash" else 1), objective != "optimum"
        # One per variable. The seats come first; a model may add more.
        self.costs = [self.sign * gain for gain in self.gains for _ in range(self.channels)]
        self.is_complete = 2 * len(edges) == self.users * (self.users - 1)
        self.neighbours: list[list[int]] = [[] for _ in self.thresholds]
        for a, b in edges:
            self.neighbours[a].append(b)
            self.neighbours[b].append(a)

    def profile(self, seats: list[float]) -> list[int]:
        profile = [0] * self.users
        for seat, taken in enumerate(seats[: self.users * self.channels]):
            if taken > 0.5:
                profile[seat // self.channels] = seat % self.channels + 1
        return profile

    def seats(self, user: int) -> range:
        return range(user * self.channels, (user + 1) * self.channels)

    def crowd(self, user: int, channel: int) -> list[int]:
        return [other * self.channels + channel for other in self.neighbours[user]]

    def new_variable(self) -> int:
        self.costs.append(0)
        return len(self.costs) - 1


def textbook_rows(problem: Problem) -> Iterator[Row]:
    for user, near in enumerate(problem.neighbours):
        yield Row(dict.fromkeys(problem.seats(user), 1), 1)
        for channel, threshold in enumerate(problem.thresholds[user]):
            crowd, own = problem.crowd(user, channel), problem.seats(user)
            if threshold <= len(near):
                yield Row(dict.fromkeys(crowd, 1) | {own[channel]: len(near) - threshold + 1}, len(near), channel)
            if problem.is_nash:
                need = min(threshold, len(near) + 1)
                yield Row(dict.fromkeys(crowd, -1) | dict.fromkeys(own, -need), -need)


def greedy_cliques(problem: Problem) -> list[list[int]]:
    """Maximal cliques that together hold every edge."""
    near, cliques = [set(others) for others in problem.neighbours], []
    covered: set[tuple[int, int]] = set()
    for edge in ((a, b) for a, others in enumerate(problem.neighbours) for b in others if a < b):
        if edge not in covered:
            clique, common = list(edge), near[edge[0]] & near[edge[1]]
            while common:
                clique.append(max((len(near[other] & common), other) for other in common)[1])
                common &= near[clique[-1]]
            cliques.append(sorted(clique))
            covered.update(itertools.combinations(cliques[-1], 2))
    return cliques


def clique_rows(problem: Problem) -> Iterator[Row]:
    """Each of k linked users on a channel bears at least k, so the inverses of their thresholds sum to at most 1."""
    for clique, channel in itertools.product(greedy_cliques(problem), range(problem.channels)):
        bears = {user: min(problem.thresholds[user][channel], len(clique)) for user in clique}
        terms = {problem.seats(user)[channel]: WHOLE_CHANNEL // most for user, most in bears.items() if most}
        if sum(terms.values()) > WHOLE_CHANNEL:
            yield Row(terms, WHOLE_CHANNEL, channel)


def covering_rows(problem: Problem) -> Iterator[Row]:
    """A dormant user needs as many active neighbours as its thresholds sum to."""
    active = [problem.new_variable() for _ in range(problem.users if problem.is_nash else 0)]
    for user, own in enumerate(active):
        for sign in [1, -1]:
            yield Row(dict.fromkeys(problem.seats(user), sign) | {own: -sign}, 0)
        need = min(sum(problem.thresholds[user]), len(problem.neighbours[user]) + 1)
        yield Row({active[other]: -1 for other in problem.neighbours[user]} | {own: -need}, -need)


def load_rows(problem: Problem) -> Iterator[Row]:
    """The complete graph, with a binary for each channel and k that says: the load is at least k."""
    yield from (Row(dict.fromkeys(problem.seats(user), 1), 1) for user in range(problem.users))
    for channel in range(problem.channels):
        bears = {problem.seats(user)[channel]: row[channel] for user, row in enumerate(problem.thresholds)}
        top = sum(most > rank for rank, most in enumerate(sorted(bears.values(), reverse=True)))
        steps = [problem.new_variable() for _ in range(top)]
        yield from (Row({higher: 1, lower: -1}, 0) for lower, higher in itertools.pairwise(steps))
        for sign in [1, -1]:
            yield Row(dict.fromkeys(bears, sign) | dict.fromkeys(steps, -sign), 0)
        for limit in sorted({most for most in bears.values() if most < top}):
            strict = dict.fromkeys((seat for seat, most in bears.items() if most <= limit), 1)
            yield Row(strict | dict.fromkeys(steps[:limit], -1) | {steps[limit]: limit}, 0)
        for user, (seat, most) in enumerate(bears.items()):
            if most < top:
                yield Row({seat: 1, steps[most]: 1}, 1)
            if problem.is_nash and most:
                yield Row(dict.fromkeys([*problem.seats(user), *steps[most - 1 : most]], -1), -1)


def strengthening_rows(problem: Problem) -> list[Row]:
    return [*clique_rows(problem), *covering_rows(problem)]


def strongest_rows(problem: Problem) -> list[Row]:
    return list(load_rows(problem)) if problem.is_complete else [*textbook_rows(problem), *strengthening_rows(problem)]
