"""Score shaleflow-fit on real wells: fit the first part of each history, and forecast the rest.

In a blind part the fit gets a copy of the file that ends at the cut. Finished fits in the output
folder are kept, so a study that was stopped goes on.
"""

import argparse
import json
import shutil
import subprocess
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from spe_wells import Well, month_end

Array = NDArray[np.float64]
LEVELS = ["p90", "p50", "p10"]
LEAST_LATER_DAYS, LEAST_FLOWING_DAYS = 45, 15


@dataclass
class Study:
    wells: list[Well]
    arguments: argparse.Namespace

    def fit(self, part: str, well: Well, options: Callable[[], list[Any]]) -> Path:
        folder: Path = self.arguments.output / part / well.path.stem
        if not (folder / "fit.json").exists():
            command = [self.arguments.programs / "shaleflow-fit", *options(), "-output", folder]
            command += ["-time_end", f"{len(well.gas)}day", *self.arguments.options.split()]
            done = subprocess.run(command, capture_output=True, text=True)
            if done.returncode:
                raise SystemExit(done.stderr)
        return folder

    def copy(self, part: str, well: Well) -> Path:
        return Path(self.arguments.output / "cut" / part / well.path.name)

    def score(
        self, part: str, cut: Callable[[Well], int], options: Callable[[Well], list[Any]]
    ) -> pd.DataFrame:
        """The logarithm of each forecast of the later gas over the observed."""

        def one(well: Well) -> dict[str, Any]:
            folder = self.fit(part, well, lambda: options(well))
            result = json.loads((folder / "fit.json").read_text())
            table = pd.read_csv(folder / "forecast.csv")
            hyperbolic = table.hyperbolic_mscf_per_day * table.time_day.diff()
            gas = {k: result["ultimate"][f"{k}_mscf"] - result["produced_mscf"] for k in LEVELS}
            later = table.time_day > result["fit_until_day"] + 1e-6
            gas["hyperbolic"] = hyperbolic[later].sum(min_count=1)
            errors = {key: np.log(gas[key] / well.gas[cut(well) :].sum()) for key in gas}
            names = {"well": well.path.stem, "pad": well.pad, "play": well.fact("Formation")}
            return {"part": part, **names, **errors}

        wells = [well for well in self.wells if len(well.gas) > cut(well) + LEAST_LATER_DAYS]
        wells = [w for w in wells if np.count_nonzero(w.gas[: cut(w)]) >= LEAST_FLOWING_DAYS]
        with ThreadPoolExecutor(self.arguments.jobs) as pool:
            return pd.DataFrame(pool.map(one, wells))

    def blind(self, days: int, with_neighbours: bool = False) -> pd.DataFrame:
        def options(well: Well) -> list[Any]:
            more = ["-prior_from", self.neighbours(well)] if with_neighbours else []
            return ["-history", well.cut(self.copy(f"{days}", well), days), *more]

        part = f"{days} days" + (", with neighbours" if with_neighbours else "")
        return self.score(part, lambda _: days, options)

    def monthly(self, months: int) -> pd.DataFrame:
        def options(well: Well) -> list[Any]:
            pressure = max(600, 0.13 * well.fact("Initial Pressure"))
            path = well.by_month(self.copy(f"{months}-months", well), months)
            return ["-history", path, "-flowing_pressure", f"{pressure}psi"]

        return self.score(f"{months} months, no pressures", lambda _: month_end(months), options)

    def known(self) -> pd.DataFrame:
        return self.score(
            "half, later pressures known",
            lambda well: len(well.gas) // 2,
            lambda well: ["-history", well.path, "-fit_until", f"{len(well.gas) // 2}day"],
        )

    def whole(self, well: Well) -> Path:
        return self.fit("whole", well, lambda: ["-history", well.path])

    def neighbours(self, well: Well) -> Path:
        """The fits of the whole histories of the other pads in the well's formation."""
        folder: Path = self.arguments.output / "neighbours" / well.path.stem
        for other in self.wells:
            if other.pad != well.pad and other.fact("Formation") == well.fact("Formation"):
                (folder / other.path.stem).mkdir(parents=True, exist_ok=True)
                shutil.copy(self.whole(other) / "fit.json", folder / other.path.stem)
        return folder

    def match(self) -> None:
        """How the match of whole histories honours their gas, and the week after a shut-in."""
        with ThreadPoolExecutor(self.arguments.jobs) as pool:
            folders = list(pool.map(self.whole, self.wells))
        ratios, surges = [], []
        for well, folder in zip(self.wells, folders, strict=True):
            table = pd.read_csv(folder / "forecast.csv").dropna(subset="observed_cumulative_mscf")
            seen, match = table.observed_mscf_per_day.to_numpy(), table.match_mscf_per_day
            ratios.append(table.match_cumulative_mscf.iloc[-1] / well.gas.sum())
            surges += [
                (well.fact("Formation"), match[day : day + 7].sum() / seen[day : day + 7].sum())
                for day in range(25, len(seen) - 7)
                if seen[day] > 0 and not seen[day - 5 : day].any()
            ]
        close = sum(abs(ratio - 1) <= 0.03 for ratio in ratios)
        print(f"Matched over produced gas: {min(ratios):.2f} to {max(ratios):.2f},", end=" ")
        print(f"within 3 % on {close} of {len(ratios)} wells.")
        for play, own in pd.DataFrame(surges).groupby(0)[1]:
            print(f"{play}: {own.median():.2f} of the week after {len(own)} long shut-ins.")


def percent(logarithms: Any) -> Array:
    return np.asarray(100 * np.expm1(logarithms))


def report(scores: pd.DataFrame) -> None:
    # The factor on each range that would just hold the observed gas. Each pad then gets the width
    # that holds 80 % of the other pads' forecasts.
    edge = np.where(scores.p50 < 0, scores.p10, scores.p90)
    scores["needed"] = scores.p50 / (scores.p50 - edge)
    scores["width"] = [scores.needed[scores["pad"] != pad].quantile(0.8) for pad in scores["pad"]]
    print(
        "\n| Fitted | Wells | Median error | 90th percentile | Median bias | Within P90-P10 "
        "| The same, pad left out | Hyperbolic: median | Hyperbolic: 90th percentile |"
    )
    print("|---" * 9 + "|")
    for part, own in scores.groupby("part", sort=False):
        ours, theirs = percent(own.p50), np.abs(percent(own.hyperbolic))
        print(
            f"| {part} | {len(own)} | {np.median(abs(ours)):.1f} % "
            f"| {np.percentile(abs(ours), 90):.0f} % | {np.median(ours):+.1f} % "
            f"| {100 * (own.needed <= 1).mean():.0f} % "
            f"| {100 * (own.needed <= own.width).mean():.0f} % "
            f"| {np.nanmedian(theirs):.1f} % | {np.nanpercentile(theirs, 90):.0f} % |"
        )
    print(f"\nWith a pad left out, the width is {scores.width.min():.2f} to", end=" ")
    print(f"{scores.width.max():.2f} of ours.")


def report_correlation(scores: pd.DataFrame) -> None:
    """Of two wells' errors, each over its own range. It is taken about 0, so bias counts."""
    scores = scores.assign(error=scores.p50 / (scores.p10 - scores.p90))
    pairs = scores.merge(scores, on="part").query("well_x < well_y")
    pad, play = pairs.pad_x == pairs.pad_y, pairs.play_x == pairs.play_y
    for name, own in ("pad", pad), ("formation", play & ~pad), ("neither", ~play):
        x, y = pairs.error_x[own], pairs.error_y[own]
        print(f"Correlation of errors, same {name}: {x @ y / np.sqrt((x @ x) * (y @ y)):.2f}")


def main() -> None:
    parts = ["blind", "monthly", "known", "match", "neighbours"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with the workbooks, or with wells/")
    parser.add_argument("--programs", type=Path, default=Path("bin"))
    parser.add_argument("--output", type=Path, default=Path("out/study-fit"))
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    parser.add_argument("--options", default="", help="more options for every fit")
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    paths = sorted(arguments.data.glob("*.xlsx")) or sorted(arguments.data.glob("wells/*.xlsx"))
    study = Study([Well.read(path) for path in paths], arguments)
    if len({well.pad for well in study.wells}) < 2:
        raise SystemExit(f"{arguments.data} needs the workbooks of at least two pads")
    tables = []
    if "blind" in arguments.parts:
        tables += [study.blind(days) for days in (90, 180, 365)]
        report_correlation(pd.concat(tables))
    if "monthly" in arguments.parts:
        tables += [study.monthly(months) for months in (12, 24)]
    if "known" in arguments.parts:
        tables.append(study.known())
    if {"match", "neighbours"} & set(arguments.parts):
        study.match()
    if "neighbours" in arguments.parts:
        tables += [study.blind(30), study.blind(30, True), study.blind(90, True)]
    if tables:
        scores = pd.concat(tables, ignore_index=True)
        scores.to_csv(arguments.output / "log_errors.csv", index=False)
        report(scores)


if __name__ == "__main__":
    main()
