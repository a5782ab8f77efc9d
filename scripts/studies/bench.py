"""Time the two-grid against its peers, and write report.md and bench.png.

Finished runs are kept in runs.jsonl, so the same command goes on where it stopped. The report
covers all that the output folder holds for the present step counts.
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path

from bench_cases import CASES, LAGS, QUICK_CASES, SOLVERS, Case
from bench_report import Report
from bench_runs import Journal


def names(text: str) -> list[str]:
    return text.split(",") if text else []


def parse_arguments() -> tuple[argparse.Namespace, dict[str, Case]]:
    parser = argparse.ArgumentParser(prog="bench", description=__doc__)
    add = parser.add_argument
    add("--output", type=Path, default=Path("out/bench"))
    add("--quick", action="store_true", help="small cases: " + ",".join(QUICK_CASES))
    add("--cases", type=names, help="of " + ",".join(CASES))
    add("--solvers", type=names, default=list(SOLVERS), help="of " + ",".join(SOLVERS))
    add("--ranks", type=lambda text: [int(n) for n in names(text)], default=[1, 2])
    add("--steps", type=names, default=[], help="other step counts, as in large=10,network3d=5")
    add("--options", nargs=2, action="append", default=[], metavar=("CASE", "' -x 1'"),
        help="further options for one case, such as ' -time_end 1yr'")  # fmt: skip
    add("--repeats", type=int, default=3)
    add("--cap", type=float, default=900, help="seconds after which a run is given up")
    add("--redo", type=names, default=[], help="forget the runs of these solvers first")
    add("--report", action="store_true", help="only write the report")
    arguments = parser.parse_args()

    cases = dict(QUICK_CASES if arguments.quick else CASES)
    arguments.cases = arguments.cases or list(cases)
    for name, _, count in (item.partition("=") for item in arguments.steps):
        if name not in cases or not cases[name].steps or not count.isdigit() or int(count) < 1:
            parser.error(f"--steps {name}={count}: name a case of equal steps and a count")
        for changed in (name, "short") if name == "large" else (name,):
            cases[changed] = replace(cases[changed], steps=int(count))
    unknown = set(arguments.cases + [name for name, _ in arguments.options]) - set(cases)
    unknown |= set(arguments.solvers + arguments.redo) - set(SOLVERS)
    if unknown:
        parser.error(f"unknown case or solver: {', '.join(sorted(unknown))}")
    for name, options in arguments.options:
        case = cases[name]
        title = f"{case.title} ({options.strip()})"
        cases[name] = replace(case, options=f"{case.options} {options}", title=title)
    return arguments, cases


def lags_to_run(journal: Journal, case: Case, solver: str, ranks: int, repeat: int) -> list[int]:
    """Every lag in the first round, and then the best. What gave no result is not tried again."""
    if solver not in case.only or (SOLVERS[solver].serial and ranks > 1):
        return []
    if repeat == 0:
        lags = LAGS if case.changing and SOLVERS[solver].peer else (0,)
        return [lag for lag in lags if not journal.runs(case, solver, ranks, lag=lag)]
    best = journal.result(case, solver, ranks).runs
    done = best and len(journal.runs(case, solver, ranks, lag=best[0]["lag"])) > repeat
    return [best[0]["lag"]] if best and not done else []


def run_solver(journal: Journal, case: Case, solver: str, ranks: int, repeat: int) -> None:
    for lag in lags_to_run(journal, case, solver, ranks, repeat):
        cap, best = journal.cap, journal.result(case, solver, ranks)
        if repeat == 0 and best.runs:
            cap = min(cap, round(1.3 * best["total"] + 3))  # a lag that is slower has lost
        start = time.monotonic()
        run = journal.time(case, solver, ranks, lag, cap)
        outcome = run["problem"] or f"set-up {run['setup']:.3g} s, solves {run['solve']:.3g} s"
        print(
            f"{case.title}, round {repeat + 1}, {ranks} rank(s), {solver}"
            f"{f', lag {lag}' if lag else ''}: {outcome} ({time.monotonic() - start:.0f} s)",
            flush=True,
        )


def run_case(journal: Journal, case: Case, arguments: argparse.Namespace) -> None:
    solvers = arguments.solvers
    for repeat in range(arguments.repeats):
        # Each round starts with another solver, so that none always follows the same one.
        shift = repeat % len(solvers)
        for ranks in arguments.ranks:
            for solver in solvers[shift:] + solvers[:shift]:
                run_solver(journal, case, solver, ranks, repeat)
    for ranks in arguments.ranks:
        if not case.changing and len(case.only) > 1 and journal.result(case, "fast", ranks).runs:
            journal.measure_bytes(case, ranks)


def write_report(journal: Journal, cases: dict[str, Case]) -> str:
    ranks = sorted({record["ranks"] for record in journal.find(kind="run")})
    begun = {
        name: case
        for name, case in cases.items()
        if any(journal.runs(case, solver, n) for solver in SOLVERS for n in ranks)
    }
    report = Report(journal, begun, ranks)
    (journal.folder / "report.md").write_text(report.markdown(), encoding="utf-8")
    if any(len(case.only) > 1 for case in begun.values()):
        report.draw(journal.folder / "bench.png")
    return report.markdown()


def main() -> None:
    arguments, cases = parse_arguments()
    journal = Journal(arguments.output, arguments.cap)
    journal.records = [r for r in journal.records if r.get("solver") not in arguments.redo]
    if not arguments.report:
        for ranks in arguments.ranks:
            journal.measure_bandwidth(ranks)
        for name in arguments.cases:
            run_case(journal, cases[name], arguments)
            write_report(journal, cases)
    print(f"\n{write_report(journal, cases)}\nWritten to {journal.folder}")


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        raise SystemExit("bench: stopped; the same command goes on from here") from None
