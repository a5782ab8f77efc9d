"""Compares estimated_error with the true error, on seeded random cases.

usage: accuracy.py FIRST_SEED COUNT

The truth is an exact solution, or a run at a much finer accuracy. Those runs are kept in
out/accuracy, and used again while their case stays the same.
"""

import csv
import hashlib
import sys
from pathlib import Path

from accuracy_cases import Case, Reading, generate
from runs import OUT, simulate, table, unknowns

FOLDER = OUT / "out" / "accuracy"


def read_steps(folder: Path, case: Case) -> dict[float, list[Reading]]:
    """For the time of each step, each well's reading."""
    with (folder / "production.csv").open() as file:
        rows = list(csv.DictReader(file))
    wells = [name[: -len("pressure_pa")] for name in rows[0] if name.endswith("_pressure_pa")]
    return {
        float(row["time_s"]): [
            (
                float(row[f"{well}cumulative_mol"]),
                float(row[f"{well}rate_mol_per_s"]),
                case.initial_pressure - float(row[f"{well}pressure_pa"]),
            )
            for well in wells
        ]
        for row in rows
    }


def at(steps: dict[float, list[Reading]], time: float) -> list[Reading]:
    [wells] = [wells for when, wells in steps.items() if abs(when / time - 1) < 1e-8]
    return wells


def passing_scale(steps: dict[float, list[Reading]], time: float, well: int) -> float:
    """The greatest rate from half to twice the time, if it changes its sign there; otherwise 0."""
    rates = [wells[well][1] for when, wells in steps.items() if time / 2 <= when <= 2 * time]
    return max(map(abs, rates)) if min(rates) < 0 < max(rates) else 0


def true_error(
    case: Case, ours: dict[float, list[Reading]], truth: dict[float, list[Reading]]
) -> float:
    """Vanishing values count as docs/tasks/accuracy.md says. Only the first well has a schedule,
    whose rows may turn its rate without a passage through zero."""
    errors = []
    for time in case.times:
        true_wells = at(truth, time)
        most_gas, _, most_drawdown = (max(abs(well[q]) for well in true_wells) for q in range(3))
        for well, (our, true) in enumerate(zip(at(ours, time), true_wells, strict=True)):
            gas = max(abs(true[0]), 0.001 * most_gas)
            passing = passing_scale(truth, time, well) if well or not case.schedule else 0
            floors = gas, max(0.01 * gas / time, passing), 0.02 * most_drawdown
            errors += [abs(our[q] - true[q]) / max(abs(true[q]), floors[q]) for q in range(3)]
    return max(errors)


def write(case: Case) -> Path:
    name = hashlib.sha256((case.options + case.schedule).encode()).hexdigest()[:12]
    folder = FOLDER / name
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "schedule.csv").write_text(case.schedule)
    schedule = " -schedule schedule.csv" if case.schedule else ""
    (folder / "case.opts").write_text(f"{case.options}{schedule}\n")
    return folder / "case.opts"


def find_truth(case: Case, options: Path) -> dict[float, list[Reading]]:
    if case.exact:
        return {time: [case.exact(time)] for time in case.times}
    folder = options.parent / "fine"
    if not (folder / "summary.json").exists():
        finer = 3 if case.kind.startswith("3D") else 5
        simulate(options, folder, f"-accuracy {case.accuracy / finer} -overwrite")
    return read_steps(folder, case)


def main(first: int, count: int) -> int:
    rows, shares, ratios = [], [], []
    for seed in range(first, first + count):
        case = generate(seed)
        options = write(case)
        folder = options.parent / "run"
        summary = simulate(options, folder, f"-accuracy {case.accuracy} -overwrite")
        (options.parent / "log").write_text(summary["log"])
        error = true_error(case, read_steps(folder, case), find_truth(case, options))
        estimate = summary["estimated_error"]
        shares.append(error / case.accuracy)
        ratios.append(error / estimate)
        rows.append([str(seed), case.kind, f"{case.permeability:.0f}"])
        rows[-1] += [f"{100 * value:.2f}" for value in (case.accuracy, estimate, error)]
        rows[-1] += [f"{unknowns(summary):,}", str(summary["steps"]), options.parent.name]
        print("  ".join(rows[-1]), file=sys.stderr, flush=True)
    print(table("Seed|Case|nD|Asked, %|Estimated, %|True, %|Unknowns|Steps|Folder", rows))
    within = sum(share <= 1 for share in shares)
    print(f"{within} of {count} are within the request; the worst is {max(shares):.2f} times it.")
    ratios.sort()
    print(
        f"The true error is {ratios[0]:.2f} to {ratios[-1]:.2f} times the estimate, and "
        f"{ratios[count // 2]:.2f} times at the median."
    )
    return 0 if within >= 0.9 * count and max(shares) <= 2 else 1


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), int(sys.argv[2])))
