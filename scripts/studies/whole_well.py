"""The cost of options/whole_well3d.opts against its number of stages, and its picture.

usage: whole_well.py RANKS STAGES...

Fewer stages shorten the well, the domain, the rate and the count of natural fractures alike. The
picture shows the last run.
"""

import sys
from pathlib import Path

import h5py
import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from runs import OUT, simulate, table

FOLDER = OUT / "out" / "whole_well"


def shortened(stages: int) -> str:
    last = 70 + 40 * (stages - 1)
    return f"""-stages {stages} -stage_path 70,150,30,{max(last, 71)},150,30
        -domain 0,{last + 70},0,300,0,60 -well_main_path 60,150,30,{last + 10},150,30
        -well_main_rate {160 * stages}Mscf/d -set_natural_count {round(stages * 10 / 3)}"""


def draw(folder: Path, stages: int, picture: Path) -> None:
    """The fractures, coloured by their pressure at the end."""
    with h5py.File(folder / "fields" / "mesh.h5") as file:
        points, cells = file["fractures/coordinates"][:], file["fractures/cells"][:]
    with h5py.File(max((folder / "fields").glob("step_*.h5"))) as file:
        pressure = file["fractures/pressure"][:][cells].mean(axis=1) / 1e6
    scale = ScalarMappable(Normalize(pressure.min(), pressure.max()), colormaps["viridis"])
    # An oblique view from the south, with the nearer facets drawn last.
    view = np.column_stack([points[:, 0] + 0.45 * points[:, 1], points[:, 2] + 0.55 * points[:, 1]])
    order = np.argsort(-points[cells][:, :, 1].mean(axis=1))
    figure = Figure((12, 3.2), layout="constrained")
    axes = figure.add_subplot(aspect="equal", title=f"{stages} stages after 30 years")
    colours = scale.to_rgba(pressure[order])
    axes.add_collection(PolyCollection(view[cells[order]], facecolors=colours, antialiaseds=False))
    axes.autoscale()
    axes.set(xlabel="along the well (m), seen from above and aside", yticks=[])
    figure.colorbar(scale, ax=axes, label="fracture pressure (MPa)", shrink=0.7)
    figure.savefig(picture, dpi=90)


def main(ranks: int, counts: list[int]) -> None:
    rows = []
    for stages in counts:
        options = f"{shortened(stages)} -output_every 1000 -overwrite"
        summary = simulate("whole_well3d", FOLDER / str(stages), options, ranks)
        (FOLDER / f"{stages}.log").write_text(summary["log"])
        rows.append([str(stages), f"{summary['elements']:,.0f}"])
        rows[-1] += [
            f"{100 * summary['estimated_error']:.1f}",
            f"{summary['seconds']['total']:.0f}",
        ]
        rows[-1] += [f"{summary['memory_peak_bytes'] / 1e9:.2f}"]
        print("  ".join(rows[-1]), file=sys.stderr, flush=True)
    print(table("Stages|Elements|Estimated error, %|Seconds|Memory, GB", rows))
    draw(FOLDER / str(counts[-1]), counts[-1], FOLDER / "whole_well.png")


if __name__ == "__main__":
    main(int(sys.argv[1]), [int(word) for word in sys.argv[2:]])
