"""From an algorithm of your own to its loss and its cost, with intervals. Writes losses.svg and updates.svg."""

import numpy as np
from numpy.typing import NDArray

import qosgame


def polite(game: qosgame.Game, rng: np.random.Generator) -> tuple[NDArray[np.int64], dict[str, int]]:
    """Users with few neighbours go first. Each tries its channels from the tightest up, until nobody suffers."""
    links, limits = np.eye(game.users, dtype=int), game.raw_thresholds
    links[tuple(game.pairs.T)] = links[tuple(game.pairs.T[::-1])] = 1
    profile, updates = np.zeros(game.users, dtype=np.int64), 0
    for user in np.argsort(links.sum(axis=1) + rng.random(game.users)):
        for channel in [*np.argsort(limits[user], kind="stable") + 1, 0]:
            profile[user], updates = channel, updates + 1
            members = profile == channel
            if channel == 0 or (links @ members <= limits[:, channel - 1])[members].all():
                break
    return profile, {"updates": updates}


study = qosgame.sweep(
    {
        "generate": {"users": 40, "high_share": [0.4, 0.6, 0.8, 1.0]},
        "seeds": 10,
        "yardstick": "optimum",
        "measures": ["updates"],
        "methods": [
            {"name": "optimum", "method": "auto", "iterations": 20_000},
            {"name": "Algorithm 2", "method": "best-response", "runs": 20},
            {"method": "log-linear", "wakes": [100, 1000]},
            polite,
        ],
    }
)
print(study)
study.plot("losses.svg")
study.plot("updates.svg", measure="updates")
