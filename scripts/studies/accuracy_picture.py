"""Draws the mesh that -accuracy makes for the gas well.

usage: accuracy_picture.py PICTURE
"""

import sys

import h5py
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from runs import OUT, simulate

FOLDER = OUT / "out" / "accuracy" / "gas_well"
VIEWS = {
    "The whole domain": (0, 606.6, 0, 606.6),
    "Half of the fracture": (295, 435, 233, 373),
    "Its tip": (400, 416, 295.3, 311.3),
}


def main(picture: str) -> None:
    options = "-accuracy 1% -time_reports 1day,10day,100day,1000day -output_every 1000 -overwrite"
    simulate("gas_well", FOLDER, options)
    with h5py.File(FOLDER / "fields" / "mesh.h5") as file:
        points, cells = file["matrix/coordinates"][:], file["matrix/cells"][:]
        traces = file["fractures/coordinates"][:][:, :2][file["fractures/cells"][:]]
    figure = Figure((12, 4.2), layout="constrained")
    for number, (title, view) in enumerate(VIEWS.items()):
        axes = figure.add_subplot(1, len(VIEWS), number + 1)
        axes.triplot(points[:, 0], points[:, 1], cells, color="#1f5fa8", linewidth=0.4)
        axes.add_collection(LineCollection(traces, color="#d9641e", linewidth=1.2, zorder=3))
        axes.set(title=title, xlim=view[:2], ylim=view[2:], xlabel="x (m)", aspect="equal")
    figure.axes[0].set(ylabel="y (m)")
    figure.savefig(picture, dpi=80)


if __name__ == "__main__":
    main(sys.argv[1])
