"""Score shaleflow-fit blind: fit the first part of each real history, and forecast the rest.

The wells are those of the SPE Data Repository's data set 1. Finished fits in the output folder are
kept, so a study that was stopped goes on.
"""

import argparse
import json
import re
import subprocess
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

CUTS = {"third": 1 / 3, "half": 1 / 2, "two-thirds": 2 / 3}
# Wells of one pad are near twins. These are the files' numbers.
PADS = [(16, 17, 18), (19, 20), (30, 31), (34, 35), (38, 39), (43, 44), (47, 48), (51, 52)]
KEYS = ["observed", "p90", "p50", "p10", "hyperbolic"]
Array = NDArray[np.float64]


def pad_of(well: Path) -> int:
    number = int(re.findall(r"\d+", well.stem)[-1])
    return next((pad[0] for pad in PADS if number in pad), number)


def last_day(well: Path) -> float:
    """The greatest time in column B of the third sheet, which has the production."""
    with zipfile.ZipFile(well) as book:
        sheet = book.read("xl/worksheets/sheet3.xml").decode()
    cells = re.findall(r'<c r="B\d+"([^>]*)>(?:<f[^<]*(?:</f>)?)?<v>([^<]+)</v>', sheet)
    return max(float(value) for style, value in cells if 't="s"' not in style)


def fit(well: Path, cut: str, arguments: argparse.Namespace) -> dict[str, Any]:
    folder = arguments.output / cut / well.stem
    if not (folder / "fit.json").exists():
        until = f"{int(CUTS[cut] * last_day(well))}day"
        command = [arguments.programs / "shaleflow-fit", "-history", well, "-fit_until", until]
        done = subprocess.run(
            [*command, "-output", folder, *arguments.options.split()],
            capture_output=True,
            text=True,
        )
        if done.returncode:
            raise SystemExit(done.stderr)
    result: dict[str, Any] = json.loads((folder / "fit.json").read_text())
    return result


def needed_width(gas: dict[str, Array]) -> Array:
    """The factor on each range, in the logarithm, that would just hold the observed gas."""
    edge = np.where(gas["observed"] > gas["p50"], gas["p10"], gas["p90"])
    return np.asarray(np.log(gas["observed"] / gas["p50"]) / np.log(edge / gas["p50"]))


def report(wells: list[Path], results: dict[str, list[dict[str, Any]]]) -> None:
    gas = {
        cut: {key: np.array([f["holdout"][f"{key}_mscf"] for f in fits], float) for key in KEYS}
        for cut, fits in results.items()
    }
    errors = {
        cut: {key: 100 * (own[key] / own["observed"] - 1) for key in KEYS}
        for cut, own in gas.items()
    }
    print("Error in the later gas, in %: P50 (P90 to P10), and the hyperbolic\n")
    for i, well in enumerate(wells):
        cells = [
            f"{e['p50'][i]:+6.1f} ({e['p90'][i]:+4.0f} {e['p10'][i]:+4.0f}) "
            f"{e['hyperbolic'][i]:+6.1f}"
            for e in errors.values()
        ]
        print(f"{well.stem:20}", " | ".join(cells))

    # The ranges' width is the one number that is calibrated. Here each pad gets the width that
    # holds 80 % of the other pads' forecasts.
    pads = np.array([pad_of(well) for well in wells])
    widths = np.array([needed_width(own) for own in gas.values()])
    factors = np.array([np.quantile(widths[:, pads != pad], 0.8) for pad in pads])
    print("\n| Fitted | Median | 90th percentile | Hyperbolic | Better | Within | Pad left out |")
    print("|---" * 7 + "|")
    for (cut, error), width in zip(errors.items(), widths, strict=True):
        ours, theirs = np.abs(error["p50"]), np.abs(error["hyperbolic"])
        print(
            f"| {cut} | {np.median(ours):.1f} % | {np.percentile(ours, 90):.0f} % "
            f"| {np.median(theirs):.1f} %, {np.percentile(theirs, 90):.0f} % "
            f"| {np.sum(ours < theirs)} of {len(wells)} | {100 * np.mean(width <= 1):.0f} % "
            f"| {100 * np.mean(width <= factors):.0f} % |"
        )
    fits = [fit for own in results.values() for fit in own]
    print(
        f"\nWith a pad left out, the width is {factors.min():.2f} to {factors.max():.2f} of ours."
    )
    print(
        f"At most {max(f['best_fit_runs'] for f in fits)} runs for the best fit, and "
        f"{max(f['forward_runs'] - f['best_fit_runs'] for f in fits)} more for the ranges."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with the workbooks, or with wells/")
    parser.add_argument("--programs", type=Path, default=Path("bin"))
    parser.add_argument("--output", type=Path, default=Path("out/study-fit"))
    parser.add_argument("--cuts", nargs="+", choices=CUTS, default=list(CUTS))
    parser.add_argument("--options", default="", help="more options for every fit")
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    wells = sorted(arguments.data.glob("*.xlsx")) or sorted(arguments.data.glob("wells/*.xlsx"))
    if len({pad_of(well) for well in wells}) < 2:
        raise SystemExit(f"{arguments.data} needs the workbooks of at least two pads")
    with ThreadPoolExecutor(arguments.jobs) as pool:
        started = {
            cut: [pool.submit(fit, well, cut, arguments) for well in wells]
            for cut in arguments.cuts
        }
        report(wells, {cut: [job.result() for job in jobs] for cut, jobs in started.items()})


if __name__ == "__main__":
    main()
