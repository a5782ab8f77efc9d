"""make study-pads: pads fitted as one and well by well, and the slice against a whole pad."""

import argparse
import itertools
import json
import resource
from pathlib import Path

import numpy as np
import synthetic_pad as synthetic
from harness import OUT, run
from simulation import words
from synthetic_pad import FOOT, NANODARCY, Pad
from test_plan import SHALE, known_well, plan

LEVELS = ["p90", "p50", "p10"]
KNOWN = f"{synthetic.GAS} {synthetic.WELL} -future_pressure 900psi"


def fit(folder, name, *options):
    """Each well's fit.json, and the CPU seconds."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    command = ["-history", folder / "wells", *words(*options), "-output", folder / name]
    run(OUT / "bin/shaleflow-fit", *command, timeout=None)
    seconds = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
    found = sorted((folder / name).glob("*/fit.json"))
    return [json.loads(path.read_text()) for path in found], seconds


def both(folder, options, alone=""):
    return fit(folder, "pad", options, "-pad", folder / "pad.csv"), fit(
        folder, "alone", options, alone
    )


def later_gas(result):
    return np.array([result["ultimate"][f"{k}_mscf"] - result["produced_mscf"] for k in LEVELS])


def draw(folder, seed, wells, days):
    """Writes three years of a random pad, whose every second well starts after two."""
    random = np.random.default_rng(seed)
    spacing = round(random.uniform(600, 1000)) * FOOT
    own = 300 * FOOT * np.exp(random.normal(0, 0.35) + random.normal(0, 0.1, (wells, 1)))
    lengths = np.minimum(own * random.uniform(0.4, 1.6, (wells, 3)), 0.95 * spacing)
    pad = Pad(spacing * np.arange(wells), 728 * (np.arange(wells) % 2), lengths)
    pad.permeability = 100 * NANODARCY * np.exp(random.normal(0, 0.7))
    pad.ratio = 0.1 * np.exp(random.normal(0, 0.6))
    pad.height *= np.exp(random.normal(0, 0.15))
    seen = np.searchsorted(days, 1092)
    pressures = np.full((wells, len(days) - 1), 900.0)
    pressures[:, :seen] = synthetic.operate(pad, days[: seen + 1], random)
    gas = synthetic.produce(pad, days, pressures)
    noisy = gas[:, :seen] * np.exp(0.03 * random.standard_normal((wells, seen)))
    names = [f"w{well}" for well in range(wells)]
    synthetic.write(folder, pad, days[: seen + 1], noisy, pressures[:, :seen], names)
    return pad, gas[:, seen:].sum(1)


def study_synthetic(arguments):
    """A parent and a child. The child's gas is that after the history, to its tenth year."""
    days = np.append(14.0 * np.arange(78), np.geomspace(1092, 728 + 3650, 20).round())
    rows = []
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.cases):
        folder = arguments.output / f"seed{seed}"
        pad, gas = draw(folder, seed, 2, days)
        # Each well's fracture in a wall counts half.
        lengths = np.average(pad.lengths, 1, [[0.5, 1, 1], [1, 1, 0.5]])
        row = []
        for wells, _ in both(
            folder,
            f"{KNOWN} -time_end 3650day {arguments.options}",
            f"-well_spacing {pad.offsets[1]}",
        ):
            found = [well["parameters"]["half_length"] for well in wells]
            row += [
                np.array([own[k] for k in LEVELS]) / true
                for own, true in zip(found, lengths, strict=True)
            ]
            row.append(later_gas(wells[1]) / gas[1])
        rows.append(row)
        print(f"seed {seed}, over the truth:", *np.round(row, 2), flush=True)
    names = [
        f"{how}: {what}"
        for how in ("pad", "alone")
        for what in ("parent's length", "child's length", "child's gas")
    ]
    for name, (low, middle, high) in zip(names, np.transpose(rows, (1, 2, 0)), strict=True):
        print(
            f"{name:22} within P90-P10 in {np.sum((low < 1) & (high > 1))} of {len(rows)}; median "
            f"P10/P90 {np.median(high / low):.2f}, error {np.median(abs(middle - 1)):.1%}, "
            f"bias {np.median(middle - 1):+.1%}"
        )


def study_real(arguments):
    """The wells are taken as adjacent and as starting together, and their files are cut."""
    from spe_wells import PADS, Well

    errors, spreads = [], []
    for cut, numbers in itertools.product(arguments.cuts, PADS):
        folder = arguments.output / f"real{numbers[0]}_{cut}"
        wells = [Well.read(next(arguments.data.rglob(f"*_{n}.xlsx"))) for n in numbers]
        given = [row[1] for row in wells[0].facts if row[0].startswith("Spacing")]
        spacing = given[0] if given and isinstance(given[0], int | float) else 1500
        table = [f"{well.path.stem},{k * spacing}" for k, well in enumerate(wells)]
        for well in wells:
            well.cut(folder / "wells" / well.path.name, cut)
        (folder / "pad.csv").write_text("\n".join(["well,offset (ft)", *table, ""]))
        end = min(len(well.gas) for well in wells)
        truth = [well.gas[cut:end].sum() for well in wells]
        results = [fits for fits, _ in both(folder, f"-time_end {end}day")]
        own = np.array([[later_gas(w)[1] for w in fits] for fits in results]) / truth - 1
        k = np.array([[w["parameters"]["matrix_permeability"]["p50"] for w in f] for f in results])
        errors.append(own)
        spreads.append(k.max(1) / k.min(1))
        print(
            cut,
            numbers,
            "errors",
            *own.round(2),
            "permeabilities",
            spreads[-1].round(1),
            flush=True,
        )
    for name, own, spread in zip(
        ("pad", "alone"), np.hstack(errors), np.transpose(spreads), strict=True
    ):
        print(
            f"{name}: median error {np.median(abs(own)):.1%}, mean {np.mean(abs(own)):.1%}; "
            f"permeabilities differ by at most {spread.max():.1f} times"
        )


def study_cost(arguments):
    folder = arguments.output / "cost"
    pad, _ = draw(folder, arguments.first_seed, 8, 14.0 * np.arange(79))
    (_, together), (_, alone) = both(folder, KNOWN, f"-well_spacing {pad.offsets[1]}")
    print(f"Eight wells: {together:.1f} CPU seconds together, and {alone:.1f} alone")


def study_whole(arguments):
    """An endless row with all 100 clusters of each well, whose child starts after three years."""
    stretches = np.tile(np.repeat([0.5, 1, 1.5], [33, 34, 33]), (2, 1))
    shuffled = np.random.default_rng(1).permuted(stretches, axis=1)
    own = np.append(0, np.geomspace(2, 10957, 40).round(2))
    days = np.unique([*own[own < 1000], *(1096 + own), 10957])
    for name, feet, nanodarcy, shares in (
        ("long", 380, 60, stretches),
        ("short", 150, 500, stretches),
        ("shuffled", 380, 60, shuffled),
    ):
        folder = arguments.output / name
        (folder / "fit").mkdir(parents=True)
        well = known_well(
            folder / "fit", f"{SHALE} -matrix_permeability {nanodarcy}nD", [feet * FOOT]
        )
        table, _ = plan(well, folder / "plan", "-spacing 700ft -child_delay 3yr")
        pad = Pad(np.array([0, 700 * FOOT]), np.array([0, 1096]), feet * FOOT * shares)
        pad.margin, pad.permeability = 0, nanodarcy * NANODARCY
        pressures = 1000 * (days[:-1] >= pad.starts[:, None])
        gas = synthetic.produce(pad, days, pressures, growth=2.5, options="-time_steps 1")
        parent, child = gas[0, days[1:] <= 10957].sum(), gas[1].sum()
        print(
            f"{name} fractures, the slice over the whole pad: "
            f"{table['parent_p50_mscf'][0] / parent:.4f} for the parent, "
            f"{table['child_p50_mscf'][0] / child:.4f} for the child",
            flush=True,
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=["synthetic", "real", "cost", "whole"])
    parser.add_argument("--output", type=Path, required=True, help="a new folder")
    parser.add_argument("--data", type=Path, help="the real wells' workbooks")
    parser.add_argument("--cuts", type=int, nargs="+", default=[90, 180, 365], help="days fitted")
    parser.add_argument("--cases", type=int, default=50)
    parser.add_argument("--first-seed", type=int, default=101)
    parser.add_argument("--options", default="", help="more, for the fits of the synthetic pads")
    chosen = parser.parse_args()
    for part in chosen.parts:
        globals()[f"study_{part}"](chosen)
