"""Stress campaigns on the reduction, and decisions on sets of 30."""

from harness import Table, qosgame, require


def run() -> None:
    table = Table("reductions")
    for task, flags in [("stress, auto", "--cases 10000 --method auto"), ("stress, every method", "--cases 500")]:
        campaign = qosgame(f"stress reduction --max-size 6 {flags}")
        table.add(
            task=task, cases=campaign.result["cases"], failures=campaign.result["failures"], seconds=campaign.seconds
        )
    for family, truth in [("planted", True), ("no", False), ("random", None)]:
        for seed in range(1, 6):
            qosgame(f"generate --matching {family} --size 30 --triples 120 --seed {seed} -o triples.txt")
            decision = qosgame("reduce triples.txt --decide --time-limit 10")
            answer = decision.result["perfect_matching"]
            require(None in (answer, truth) or answer == truth, f"wrong decision on {family}, seed {seed}")
            table.add(task=f"decide, {family}", seed=seed, perfect_matching=answer, seconds=decision.seconds)
    table.save()
