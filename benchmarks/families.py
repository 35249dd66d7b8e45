"""The games on which qosgame meets its peers."""

from collections.abc import Iterator
from pathlib import Path

from harness import GAMES, generate, qosgame
from published import as_game

# Not used while tuning.
SEED = 2001

GENERATED = {
    "paper": [
        f"--users {users} --high-share {share}"
        for users, share in [(30, 1), (40, 0.8), (50, 0.6), (50, 0.9), (60, 0.5), (60, 0.8), (80, 0.5), (100, 0.5)]
    ],
    "sparse": [
        "--users 100 --side 300 --high-share 1 --rates 6,9",
        "--users 150 --side 300 --high-share 1 --rates 6,9",
        "--users 300 --side 550 --high-share 1 --rates 6,9",
        "--users 200 --side 300 --high-share 0.8",
    ],
    "complete": [
        f"--graph complete --users {users} --channels {channels} --max-threshold {most}"
        for users, channels, most in [(30, 4, 8), (60, 6, 12), (150, 8, 20)]
    ],
    "identical": [
        "--users 40 --high-share 1 --rates 9 --channels 4",
        "--users 50 --high-share 0.8 --rates 12 --channels 3",
        "--users 40 --graph random --edge-probability 0.4 --max-threshold 3 --channels 3 --homogeneous channels",
    ],
}
MATCHINGS = [("no", 6), ("planted", 12), ("no", 12)]
PUBLIC = [
    ("keller4", "--threshold 1 --complement"),
    ("johnson8-4-4", "--threshold 2 --complement"),
    ("queen8_8", "--threshold 2"),
    ("myciel5", "--threshold 1 --channels 4"),
    ("miles500", "--threshold 1 --channels 4"),
    ("anna", "--threshold 2 --channels 2"),
]


def games(data: Path) -> Iterator[tuple[str, str, Path]]:
    """The family, a description and the file of each game."""
    for name in ["n50-high050-s1", "n50-high100-s4"]:
        yield "paper", name, GAMES / "paper" / f"{name}.json"
    for family, recipes in GENERATED.items():
        for seed, recipe in enumerate(recipes, SEED):
            yield family, f"{recipe} --seed {seed}", generate(f"{family}-{seed}", f"{recipe} --seed {seed}")
    for seed, (kind, size) in enumerate(MATCHINGS, SEED):
        recipe = f"--matching {kind} --size {size} --seed {seed}"
        qosgame(f"generate {recipe} -o triples.txt")
        qosgame(f"reduce triples.txt -o reduction-{seed}.json")
        yield "reductions", recipe, Path(f"reduction-{seed}.json")
    for name in ["n200", "n1000"]:
        yield "large", name, GAMES / "large" / f"{name}.json"
    for graph, flags in PUBLIC:
        yield "public", f"{graph} {flags}", as_game(data, graph, flags)
