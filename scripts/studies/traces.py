"""Carry each trace map in a folder, unedited, to a finished simulation; or measure scaling."""

import argparse
import json
import os
import re
import statistics
import subprocess
import sys
from pathlib import Path

import numpy as np


def run(*command: object) -> tuple[str, float, float]:
    """A command's output, CPU seconds and peak memory in MB."""
    words = [str(word) for word in command]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(words)}")
    return output, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def numbers(report: str, row: str) -> list[float]:
    line = next(line for line in report.splitlines() if line.startswith(row))
    return [float(word) for word in re.findall(r"-?\d[\d.e+-]*", line)]


def simulate(programs: Path, traces: Path, output: Path) -> str:
    """The paper's gas and rock at contrast 1e9, with a well in the middle fifth of the map."""
    mesh = output / f"{traces.stem}.msh"
    report = run(programs / "shaleflow-mesh", "-fractures", traces, "-o", mesh)[0]
    (output / f"{traces.stem}.txt").write_text(report)
    sides = np.reshape(numbers(report, "Domain")[:4], (2, 2))
    box = ",".join(map(str, (sides @ [[0.6, 0.4], [0.4, 0.6]]).ravel()))
    well = ("-wells", "a", "-well_a_box", box, "-well_a_pressure", "5MPa")
    case = ("-contrast", "1e9", "-time_end", "1yr", "-time_steps", 10)
    run(programs / "shaleflow", "-mesh", mesh, *well, *case, "-output", output / traces.stem)
    summary = json.loads((output / traces.stem / "summary.json").read_text())
    before, after = numbers(report, "Fractures")[:2]
    if abs(summary["fracture_measure"] / after - 1) > 1e-7 or not summary["gas_produced"] > 0:
        sys.exit(f"{traces.name}: the simulator did not see the mesher's fractures")
    cells = (
        f"`{traces.name}`",
        f"{numbers(report, 'Read')[0]:,.0f}",
        f"{before:,.1f} → {after:,.1f}",
        "{:.0f} → {:.0f}".format(*numbers(report, "Clusters")),
        f"{numbers(report, 'Worst')[0]:.1f}°",
        f"{summary['unknowns_matrix'] + summary['unknowns_fracture']:,}",
        f"{summary['linear_iterations_mean']:.1f}",
    )
    return f"| {' | '.join(cells)} |"


def scale(programs: Path, traces: Path, output: Path, repeats: int) -> None:
    """Mesh the segments in a file, and ten copies of them side by side, at one size."""
    segments = np.loadtxt(traces)
    step = 1.005 * np.ptp(segments.reshape(-1, 2), axis=0)
    print("| Traces | Vertices | CPU seconds | Peak MB |\n|---|---|---|---|")
    for copies in ((1, 1), (5, 2)):
        tiles = np.vstack([segments + np.tile(step * place, 2) for place in np.ndindex(copies)])
        np.savetxt(output / "tiles.txt", tiles, header="x0 y0 x1 y1")
        options = ("-fractures", output / "tiles.txt", "-size", 9, "-o", output / "tiles.msh")
        runs = [run(programs / "shaleflow-mesh", *options) for _ in range(repeats)]
        seconds = statistics.median(result[1] for result in runs)
        vertices = numbers(runs[0][0], "Mesh")[0]
        print(f"| {len(tiles):,} | {vertices:,.0f} | {seconds:.1f} | {runs[0][2]:.0f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder with traces/ in it")
    parser.add_argument("--programs", type=Path, default=Path("bin"))
    parser.add_argument("--output", type=Path, default=Path("out/traces"))
    parser.add_argument("--scaling", action="store_true", help="mesh Whitby_raw.txt tenfold")
    parser.add_argument("--repeats", type=int, default=1, help="of each timing")
    arguments = parser.parse_args()
    folder = arguments.data / "traces"
    if not folder.is_dir() or not any(folder.iterdir()):
        sys.exit(f"{parser.prog}: error: no trace maps in {folder}")
    arguments.output.mkdir(parents=True, exist_ok=True)
    if arguments.scaling:
        scale(arguments.programs, folder / "Whitby_raw.txt", arguments.output, arguments.repeats)
        return
    print("| File | Traces | Length | Clusters | Worst angle | Unknowns | Iterations |")
    print("|---" * 7 + "|")
    for traces in sorted(folder.iterdir()):
        print(simulate(arguments.programs, traces, arguments.output), flush=True)


if __name__ == "__main__":
    main()
