"""scripts/plot, on the simulator's own output."""

import json
import shutil
import sys

import numpy as np
import pytest
from harness import DATA, ROOT, SHALEFLOW, refusal, run
from matplotlib.image import imread
from pytest import approx
from shaleflow import plot
from shaleflow.plot.axes import colour_bar, map_figure
from shaleflow.plot.pressure import cut

SCRIPT = ROOT / "scripts" / "plot"
BOXES = {2: "0,0.15,0,0.15", 3: "0,0.15,0,0.15,0,0.15"}


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    """A run in each dimension, on a mesh whose unit is 2 ft."""
    folders = {dimension: tmp_path_factory.mktemp("plot") for dimension in BOXES}
    for dimension, folder in folders.items():
        mesh = ("-mesh", DATA / f"small{dimension}d.msh", "-mesh_length_unit", "2ft")
        well = ("-wells", "a", "-well_a_box", BOXES[dimension], "-well_a_pressure", "5MPa")
        run(SHALEFLOW, *mesh, *well, "-time_end", "1day", "-time_steps", 3, "-output", folder)
    return folders


@pytest.mark.parametrize("dimension", BOXES)
def test_all_four_pictures_are_drawn(folders, dimension):
    files = plot.draw(folders[dimension], dpi=40)
    assert [len(np.unique(imread(file))) > 50 for file in files] == [True] * 4


def test_field_units(folders):
    case = plot.Run(folders[2], plot.UNITS["field"], step=0)
    axes = plot.draw_pressure(case).axes[0]
    assert axes.get_xlim() == approx((0, 2))
    assert np.mean(axes.collections[0].get_array()) == approx(2900.755)  # 20 MPa
    assert plot.draw_modes(case).axes[0].get_xlim() == approx((0, 2))
    table = np.genfromtxt(folders[2] / "production.csv", delimiter=",", names=True)[-3:]
    rate, total = (axes.lines[0] for axes in plot.draw_production(case).axes)
    assert rate.get_xdata() == approx([1 / 3, 2 / 3, 1])
    assert rate.get_ydata() == approx(table["rate_mscf_per_day"], rel=1e-5)
    assert total.get_ydata() == approx(table["cumulative_mscf"], rel=1e-5)


def test_a_slice_covers_the_box_and_keeps_a_linear_field(folders):
    points, cells = plot.Run(folders[3], plot.UNITS["field"]).mesh("matrix")
    triangles = cut(np.column_stack([points, points @ [1, 2, 3]]), cells, 0.777)
    assert triangles[..., 3] == approx(triangles[..., :2] @ [1, 2] + 3 * 0.777)
    sides = triangles[:, 1:, :2] - triangles[:, :1, :2]
    assert np.abs(np.linalg.det(sides)).sum() / 2 == approx(4)


def test_what_is_missing_is_skipped(folders, tmp_path):
    shutil.copy(folders[2] / "production.csv", tmp_path)
    (tmp_path / "summary.json").write_text(json.dumps({}))
    assert run(sys.executable, SCRIPT, tmp_path).stdout.count("Skipped") == 4
    assert [path.name for path in tmp_path.glob("*.png")] == ["production.png"]


def test_a_bad_folder_gets_one_message(folders, tmp_path):
    assert "holds no results" in refusal(sys.executable, SCRIPT, tmp_path)
    shutil.copytree(folders[2] / "fields", tmp_path / "fields")
    (tmp_path / "fields" / "mesh.h5").write_text("cut short")
    assert "mesh.h5 is damaged" in refusal(sys.executable, SCRIPT, tmp_path)


def test_an_installed_copy_says_what_it_needs(tmp_path):
    shared = tmp_path / "share" / "shaleflow"
    shutil.copytree(ROOT / "python", shared / "python")
    (tmp_path / "bin").mkdir()
    copy = shutil.copy(SCRIPT, tmp_path / "bin" / "shaleflow-plot")
    message = refusal(sys.executable, "-S", copy, tmp_path, env={"PATH": "", "PETSC_DIR": ""})
    assert f"pip install {shared}" in message


@pytest.mark.parametrize("corner", [(1, 1), (1, 50), (50, 1)])
def test_the_colour_bar_is_readable_beside_any_map(corner):
    figure = map_figure(np.array([(0, 0), corner]))
    axes = figure.add_subplot()
    colour_bar(axes, axes.imshow([[1, 2]], extent=(0, corner[0], 0, corner[1])), "pressure")
    figure.draw_without_rendering()
    bar = axes.child_axes[0].bbox
    assert bar.width > 0.15 * figure.dpi and bar.height > figure.dpi
    assert axes.bbox.x1 < bar.x0 and bar.x1 < figure.bbox.x1
