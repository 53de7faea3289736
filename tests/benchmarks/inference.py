"""All marginals of Markov networks, beside pyAgrum."""

from pathlib import Path

from tests.benchmarks.measure import python, subg
from tests.data import DATA

# pyAgrum is held to one thread too. Threads that wait would count as CPU time.
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


def _is_right(run, network):
    words = iter(Path(f"{network}.MAR").read_text().split()[1:])
    expected = [float(next(words)) for _ in range(int(next(words))) for _ in range(int(next(words)))]
    found = [value for record in run.records() for row in record["marginals"] for value in row]
    return len(found) == len(expected) and all(
        abs(a - b) < 1e-4 for a, b in zip(found, expected, strict=True)
    )


def _fastest(runs):
    return min(runs, key=lambda run: run.cpu)


def marginals():
    """Each network with its evidence, in a fresh process; the best of three turns each."""
    solved = []
    for network in sorted((DATA / "uai").glob("*.uai")):
        evidence = f"{network}.evid"
        turns = [
            (
                subg(
                    "infer", network, "--evidence", evidence, "--marginals", "--json", environment=ONE_THREAD
                ),
                python(Path(__file__).with_name("agrum.py"), network, evidence, environment=ONE_THREAD),
            )
            for _ in range(3)
        ]
        ours, peer = map(_fastest, zip(*turns, strict=True))
        assert _is_right(ours, network)
        is_solved = _is_right(peer, network)
        solved += [(ours, peer)] if is_solved else []
        theirs = f"{peer.cpu:.2f} s, {peer.megabytes:.0f} MB" if is_solved else "has no right answer"
        yield f"{network.stem}: subg {ours.cpu:.2f} s, {ours.megabytes:.0f} MB; pyAgrum {theirs}"
    times = [sum(run.cpu for run in runs) for runs in zip(*solved, strict=True)]
    peaks = [max(run.megabytes for run in runs) for runs in zip(*solved, strict=True)]
    yield f"the {len(solved)} that both solve: {times[0]:.2f} s against {times[1]:.2f} s ({times[0] / times[1]:.0%})"
    yield f"peak memory: {peaks[0]:.0f} MB against {peaks[1]:.0f} MB"


BENCHMARKS = [marginals]
