"""Runs powereq and HiGHS's three methods on the linear relaxations of the MPS files in a folder."""

import argparse
import statistics
from dataclasses import dataclass
from pathlib import Path

from .folder import problem_files
from .folder_scores import Expected, read_expected, solved
from .ours import solve_file
from .presentation import OURS, seconds, table, title
from .problem import cached, load
from .results import Results, Run, machine
from .solvers import Accuracy
from .worker import run_peer

HIPO = "highs:hipo"
PEERS = (HIPO, "highs:ipx", "highs:simplex")
SPARSE = f"{OURS}:sparse"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, help="with an expected.csv, if the answers are known")
    add("--out", type=Path, default=Path("out/bench-energy"), help="results accumulate there")
    add("--match", default="*", help="run only the files whose names match this pattern")
    add("--time-limit", type=float, default=300, help="seconds")
    add("--cutoff", type=float, default=10, help="stop a peer at this many times our time")


@dataclass(frozen=True)
class Time:
    """What a solver took to be right. One that was stopped, or failed, needs at least as long."""

    seconds: float
    finished: bool

    @staticmethod
    def of(run: Run, expected: Expected | None) -> "Time":
        return Time(run.seconds, solved(run, expected))

    def __str__(self) -> str:
        return seconds(self.seconds) if self.finished else f"> {seconds(self.seconds)}"


def fastest(times: list[Time]) -> Time:
    """A peer that gave up early is no evidence of how fast the problem can be solved."""
    finished = [time for time in times if time.finished]
    if finished:
        return min(finished, key=lambda time: time.seconds)
    return max(times, key=lambda time: time.seconds)


def mean_ratio(ours: list[Time], theirs: list[Time]) -> str:
    if not all(time.finished for time in ours):
        return "none, as powereq did not solve all"
    ratios = [peer.seconds / own.seconds for own, peer in zip(ours, theirs, strict=True)]
    bound = "" if all(time.finished for time in theirs) else "at least "
    return f"{bound}{statistics.geometric_mean(ratios):.2f}"


def report(expected: dict[str, Expected | None], results: Results) -> str:
    times = {
        name: {solver: Time.of(run, wanted) for solver, run in results.of(name).items()}
        for name, wanted in expected.items()
        if {OURS, *PEERS} <= results.of(name).keys()
    }
    ours = [row[OURS] for row in times.values()]
    best = [fastest([row[peer] for peer in PEERS]) for row in times.values()]
    solvers = (OURS, SPARSE, *PEERS)
    rows = [
        [name, results.of(name)[OURS].iterations, *(row.get(solver, "") for solver in solvers)]
        for name, row in times.items()
    ]
    return "\n\n".join(
        [
            machine(),
            table(["problem", "our iterations", *map(title, solvers)], rows),
            f"Geometric mean of the fastest method's time over ours: {mean_ratio(ours, best)}",
            f"The same for HiPO: {mean_ratio(ours, [row[HIPO] for row in times.values()])}\n",
        ]
    )


def run(arguments: argparse.Namespace) -> int:
    """Fails unless powereq solves every problem."""
    folder = arguments.folder.resolve()
    answers = folder / "expected.csv"
    by_path = read_expected(answers) if answers.exists() else {}
    files = problem_files(folder)
    expected = {file.name: by_path.get(file.resolve()) for file in files}
    chosen = [file for file in files if file.match(arguments.match)]
    if not chosen:
        raise SystemExit(f"no problem in {folder} matches {arguments.match}")
    results, failed = Results(arguments.out / "results.json"), False
    for file in chosen:
        parsed = cached(file, arguments.out / "cache")
        ours = solve_file(file, load(parsed), arguments.time_limit, "--relax")
        results.add(file.name, OURS, ours)
        failed |= not solved(ours, expected[file.name])
        # Our other back end runs only long enough to show whether the automatic choice lost.
        sparse = solve_file(file, load(parsed), 2 * ours.seconds, "--relax", "--kkt", "sparse")
        results.add(file.name, SPARSE, sparse)
        limit = min(arguments.time_limit, max(1, arguments.cutoff * ours.seconds))
        for peer in PEERS:
            result = run_peer(peer, parsed, Accuracy.RELATIVE, limit)
            results.add(file.name, peer, result)
            if solved(result, expected[file.name]):  # Only the fastest of the rest counts.
                limit = min(limit, max(1, result.seconds))
    text = report(expected, results)
    (arguments.out / "energy.md").write_text(text)
    print(text)
    return int(failed)
