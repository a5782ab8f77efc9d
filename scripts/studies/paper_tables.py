"""The study's tables as Markdown, with the published figures in brackets, and its checks."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from paper_runs import (
    FIXED,
    MAX_ITERATIONS,
    SPACES,
    STEPS,
    TESTS,
    March,
    Solve,
    Study,
    order,
    published,
)

ITERATION_LIMITS = {("1a", "1e-3"): 21, ("1a", "1e-2"): 10, ("2a", "1e-3"): 29, ("2a", "1e-2"): 14}
# At contrast 1e9 on the 10 x 10 grid, the paper fails with up to this many modes a patch.
TOO_FEW_MODES = {"1a": 2, "1b": 2, "2a": 8, "2b": 8}


class Check(NamedTuple):
    what: str
    found: str
    required: str
    met: bool


def table(header: list[str], rows: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))


def count(iterations: float) -> str:
    return f">{MAX_ITERATIONS}" if math.isinf(iterations) else f"{iterations:.1f}"


def space_name(space: str) -> str:
    return f"m = {space[1:]}" if space in FIXED else f"δ = {space}".replace("+1", ", +1")


def growth(what: str, before: float, after: float, limit: int) -> Check:
    percent = 100 * (after / before - 1)
    found = f"{count(before)} to {count(after)}: {percent:+.0f} %"
    return Check(what, found, f"at most +{limit} %", math.isfinite(before) and percent <= limit)


def checks(study: Study) -> Iterator[Check]:
    def iterations(test: str, space: str, contrast: str = "1e9", ranks: int = 1) -> float:
        return study.iterations(Solve(test, contrast, 10, space, ranks))

    for (test, space), limit in ITERATION_LIMITS.items():
        found = iterations(test, space)
        yield Check(f"{test}, δ = {space}", count(found), f"at most {limit}", found <= limit)
    for test in TESTS:
        low, high = iterations(test, "1e-2", "1e3"), iterations(test, "1e-2")
        yield growth(f"{test}, δ = 1e-2, contrast 1e3 to 1e9", low, high, 40)
    for test, space in ITERATION_LIMITS:
        for ranks in (2, 4):
            serial, parallel = iterations(test, space), iterations(test, space, ranks=ranks)
            yield growth(f"{test}, δ = {space}, 1 to {ranks} ranks", serial, parallel, 25)
    for test, most in TOO_FEW_MODES.items():
        spaces = FIXED[: FIXED.index(f"m{most}") + 1]
        counts = [study.iterations(study.entry(test, "1e9", 10, space)) for space in spaces]
        what = f"{test}, m = {', '.join(space[1:] for space in spaces)}"
        yield Check(what, ", ".join(map(count, counts)), "all fail", all(map(math.isinf, counts)))


def checks_table(results: list[Check]) -> str:
    rows = [[c.what, c.found, c.required, "yes" if c.met else "**no**"] for c in results]
    return table(["Test", "Mean iterations", "Required", "Met"], rows)


def picard_table(study: Study) -> str:
    def cell(test: str, contrast: str, steps: int) -> str:
        ours = study.summary(March(test, contrast, steps, "picard"))["nonlinear_iterations"]
        return f"{ours} ({published('picard', test, contrast, steps):.0f})"

    rows = [
        [c, str(n), *(cell(test, c, n) for test in TESTS)] for c in study.contrasts for n in STEPS
    ]
    return table(["Contrast", "Steps", *TESTS], rows)


def error_table(study: Study) -> str:
    rows = []
    for contrast in study.contrasts:
        columns = []
        for test in TESTS:
            ours = [study.error(test, contrast, steps) for steps in STEPS]
            theirs = [published("error", test, contrast, steps) for steps in STEPS]
            columns.append([f"{a:#.2g} ({b:#.2g})" for a, b in zip(ours, theirs, strict=True)])
            columns[-1].append(f"**{order(ours):.2f}** ({order(theirs):.2f})")
        labels = [*map(str, STEPS), "order"]
        rows += [[contrast, *row] for row in zip(labels, *columns, strict=True)]
    return table(["Contrast", "Steps", *TESTS], rows)


def iteration_cells(study: Study, test: str, grid: int, space: str) -> list[str]:
    """The coarse size at the highest contrast that converged, and the iterations at each."""
    runs = [study.entry(test, contrast, grid, space) for contrast in study.contrasts]
    sizes = [study.summary(run)["coarse_size"] for run in runs if study.summary(run)]
    size = (
        f"{sizes[-1] if sizes else '–'} ({published('coarse_size', test, '1e9', space, grid):.0f})"
    )
    theirs = [published("iterations", test, contrast, space, grid) for contrast in study.contrasts]
    pairs = zip(map(study.iterations, runs), theirs, strict=True)
    return [size, *(f"{count(a)} ({count(b)})" for a, b in pairs)]


def iteration_table(study: Study, grid: int) -> str:
    rows = [
        [test, space_name(space), *iteration_cells(study, test, grid, space)]
        for test in TESTS
        for space in SPACES
    ]
    return table(["Test", "Modes", "Coarse size", *study.contrasts], rows)
