"""Boundary pressures that vary in space."""

import numpy as np
import pytest
from scipy.interpolate import LinearNDInterpolator
from simulation import refused, simulate, write_grid

LIQUID = "-fluid constant -viscosity 1 -initial_pressure 0 -scheme steady -matrix_permeability 1"
AXIS = np.linspace(0, 1, 5)


def boxed(folder, dim, box=None, axis=AXIS):
    mesh = write_grid(folder / "grid.msh", *[axis] * dim, fracture_at=0.5)
    return "-mesh", mesh, "-boundaries b -boundary_b_box", box or ",".join(["0,1"] * dim)


def test_a_gradient_on_all_walls_gives_uniform_flow(tmp_path):
    options = "-boundary_b_pressure 2bar -boundary_b_gradient 1kPa/m,0,-0.3048bar/ft"
    probe = "-boundary_b_origin 1,0,1 -probe_line 0,0,0,1,1,1 -probe_points 7 -contrast 10"
    results = simulate(tmp_path, *boxed(tmp_path, 3), LIQUID, options, probe, ranks=3)
    t = np.linspace(-1, 0, 7)
    np.testing.assert_allclose(results.line["pressure"], 2e5 + (1e3 - 1e5) * t, rtol=1e-8)
    assert results.summary["balance_error"] < 1e-6 and results.summary["warnings"] == []


@pytest.mark.parametrize(
    ("header", "row"), [("x (mm),p (bar)", "{}"), ("x (mm),y,p (bar)", "{},1")]
)
def test_a_table_is_linear_between_points_in_any_order(tmp_path, header, row):
    rows = [(600, 3), (0, 1), (980, 2), (100, 4)]
    table = tmp_path / "top.csv"
    table.write_text(header + "".join(f"\n{row.format(x)},{p}" for x, p in rows))
    probe = "-probe_line 0,1,1,1 -probe_points 5 -boundary_b_table"
    line = simulate(tmp_path, *boxed(tmp_path, 2, "0,1,1,1"), LIQUID, probe, table).line
    exact = 1e5 * np.interp(1000 * AXIS, *np.array(sorted(rows)).T)
    np.testing.assert_allclose(line["pressure"], exact, rtol=1e-8)


def test_scattered_points_are_joined_by_delaunay_triangles(tmp_path):
    random = np.random.default_rng(0)
    points, values = random.uniform(-0.5, 1.5, (200, 2)), random.uniform(1, 2, 200)
    np.savetxt(tmp_path / "map.csv", np.c_[points, values], header="x y pressure")
    axis = np.linspace(0, 1, 9)
    case = (*boxed(tmp_path, 3, "0,1,0,1,1,1", axis), LIQUID, "-boundary_b_gradient 0,0,10")
    probe = "-probe_line 0,0,1,1,1,1 -probe_points 9 -boundary_b_table"
    line = simulate(tmp_path, *case, probe, tmp_path / "map.csv", ranks=2).line
    exact = LinearNDInterpolator(points, values)(axis, axis) + 10
    np.testing.assert_allclose(line["pressure"], exact, rtol=1e-4)


def test_gas_follows_a_varying_pressure_beyond_its_initial_one(tmp_path):
    table = tmp_path / "left.csv"
    table.write_text("y,pressure (MPa)\n0,5\n1,40\n")
    steps = "-scheme conservative -time_steps 3 -fluid peng_robinson -contrast 10 -boundary_b_table"
    case = (*boxed(tmp_path, 2, "0,0,0,1"), steps, table)
    summary = simulate(tmp_path, *case, "-checkpoint_every 1").summary
    assert summary["highest_pressure"] == pytest.approx(40e6) and summary["balance_error"] < 1e-6
    table.write_text("y,pressure (MPa)\n0,5\n1,41\n")
    assert "other physics" in refused(tmp_path, *case, "-resume")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("x,p\n0,1\n0,2\n", "", "for a jump"),
        ("a,b\n0,1\n1,2\n", "", "needs the column pressure"),
        ("z,p\n0,1\n1,2\n", "", "has only x and y"),
        ("x,p\n0,1\n1,2\n", "-boundary_b_gradient 1", "one value for each"),
        ("x,p\n0,1\n1,2\n", "-boundary_b_gradient 0,-5", "must be above 0"),
    ],
)
def test_mistakes_are_refused(tmp_path, text, options, message):
    (tmp_path / "p.csv").write_text(text)
    table = ("-boundary_b_table", tmp_path / "p.csv")
    assert message in refused(tmp_path, *boxed(tmp_path, 2), *table, options)


def test_a_table_far_from_its_boundary_is_doubted(tmp_path):
    (tmp_path / "p.csv").write_text("x,p\n500,1\n900,2\n")
    case = (*boxed(tmp_path, 2), LIQUID, "-boundary_b_table", tmp_path / "p.csv")
    assert any("500 m beyond" in text for text in simulate(tmp_path, *case).summary["warnings"])
