"""From an algorithm of your own to its loss against the optimum, with intervals and a figure. Writes losses.svg."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import qosgame


def polite(game: qosgame.Game, rng: np.random.Generator) -> NDArray[np.int64]:
    """Users with few neighbours go first. Each takes the first channel on which nobody would suffer."""
    links, limits = np.eye(game.users, dtype=int), game.thresholds
    links[tuple(game.pairs.T)] = links[tuple(game.pairs.T[::-1])] = 1
    profile = np.zeros(game.users, dtype=np.int64)
    for user in np.argsort(links.sum(axis=1) + rng.random(game.users)):
        for channel in [*range(1, game.channels + 1), 0]:
            profile[user] = channel
            members = profile == channel
            if channel == 0 or (links @ members <= limits[:, channel - 1])[members].all():
                break
    return profile


study = qosgame.sweep(
    {
        "generate": {"users": 40, "high_share": [0.4, 0.6, 0.8, 1.0]},
        "seeds": 10,
        "yardstick": "optimum",
        "methods": [
            {"name": "optimum", "method": "auto", "iterations": 20_000},
            {"name": "Algorithm 2", "method": "best-response", "runs": 20},
            {"method": "log-linear", "wakes": 1000},
            polite,
        ],
    }
)
print(study)
Path("losses.svg").write_text(study.plot().svg, encoding="utf-8")
