"""Wells that drain the matrix, against the line-source solution."""

import numpy as np
import pytest
from mesh_cases import Model, encode
from scipy.spatial import Delaunay
from scipy.special import exp1
from simulation import RT, SMALL_2D, refused, simulate, write_grid

LIQUID = "-fluid constant -viscosity 1 -initial_pressure 0 -matrix_permeability 1 -output_every 0"
WELL = "-wells w -well_w_drains matrix"
EVEN = np.linspace(0, 100, 21)
THIN = np.r_[0, 20, 35, 45, 49, np.linspace(49.8, 50.2, 11), 51, 55, 65, 80, 100]


def listed(values):
    return ",".join(repr(float(v)) for v in np.ravel(values))


def rings(folder, first, growth, centre=(0, 0)):
    """An unstructured disc of radius 1000, with elements that grow from its centre."""
    random = np.random.default_rng(0)
    radii, points = [first], [(0, 0)]
    while radii[-1] < 1000:
        radii.append(radii[-1] + max(first, growth * radii[-1]))
    for radius in radii:
        count = int(2 * np.pi * radius / max(first, growth * radius))
        angles = 2 * np.pi * (np.arange(count) + random.uniform(0, 0.4, count)) / count
        points += list(radius * np.c_[np.cos(angles), np.sin(angles)])
    points = np.array(points)
    model = Model(points + centre, []).add(Delaunay(points).simplices, 1)
    (folder / "disc.msh").write_bytes(encode(model))
    return "-mesh", folder / "disc.msh"


def steady_rate(folder, axes, exact, well, closed=(), ranks=1):
    """The well's rate when the walls that are not closed hold the exact pressure."""
    points = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, len(axes))
    names, options = [], []
    for name in [a + end for a in "xyz"[: len(axes)] for end in "01" if a + end not in closed]:
        axis, box = "xyz".index(name[0]), np.array([(a[0], a[-1]) for a in axes])
        box[axis] = box[axis, int(name[1])]
        wall = points[points[:, axis] == box[axis, 0]]
        np.savetxt(folder / name, np.c_[wall, exact(wall)])
        names.append(name)
        options += [f"-boundary_{name}_box {listed(box)} -boundary_{name}_table", folder / name]
    mesh = write_grid(folder / "grid.msh", *axes)
    case = ("-mesh", mesh, LIQUID, "-scheme steady -boundaries", ",".join(names), *options)
    summary = simulate(folder / "out", *case, WELL, well, ranks=ranks).summary
    assert summary["warnings"] == []
    return summary["wells"][0]["rate"]


@pytest.mark.parametrize(
    ("first", "offset", "skin", "ranks"), [(8, (2.1, -3), 2, 1), (0.05, (0.03, 0.02), -1, 3)]
)
def test_drawdown_follows_the_exponential_integral(tmp_path, first, offset, skin, ranks):
    """On elements of 80 radii and of half a radius, in map coordinates."""
    centre = np.array([5e5, 6.7e6])
    well = f"-well_w_point {listed(centre + offset)} -well_w_skin {skin} -thickness 5"
    flow = "-well_w_rate 1 -well_w_pressure -100 -matrix_porosity 0.1 -matrix_compressibility 1e-5"
    time = "-scheme conservative -time_end 0.01 -time_reports 0.001 -time_tolerance 0.05"
    case = (*rings(tmp_path, first, 0.2, centre), LIQUID, WELL, well, flow, time)
    rows = simulate(tmp_path / "out", *case, "-kerogen_capacity 0", ranks=ranks).production
    rows = rows[rows["time_s"] >= 0.001]
    exact = -(exp1(0.1**2 * 1e-6 / (4 * rows["time_s"])) + 2 * skin) / (4 * np.pi * 5)
    np.testing.assert_allclose(rows["well_w_pressure_pa"], exact, rtol=0.01)


@pytest.mark.parametrize(
    ("axes", "point", "permeability", "ranks"),
    [
        ((EVEN, THIN), (53, 50.05), (1, 1), 1),
        ((EVEN, EVEN), (47, 52), (1, 25), 2),
        ((EVEN, EVEN, (0, 1, 2)), (47, 52), (4, 1, 0.1), 3),
        ((THIN, EVEN[::2], (0, 10, 20)), (50, 50), (1, 1, 1), 1),
    ],
)
def test_a_vertical_well_takes_the_radial_flow(tmp_path, axes, point, permeability, ranks):
    """Peaceman's ellipse is the exact solution in anisotropic rock."""
    mean = np.sqrt(permeability[0] * permeability[1])
    scale = np.sqrt(mean / np.array(permeability[:2]))
    place = f"point {listed(point)}"
    if len(axes) == 3:
        place = f"path {listed(point)},-50,{listed(point)},50"
    well = f"-well_w_{place} -well_w_pressure 0 -matrix_permeability {listed(permeability)}"

    def exact(points):
        return np.log(np.linalg.norm((points[:, :2] - point) * scale, axis=1) / 0.1 / scale.mean())

    rate = steady_rate(tmp_path, axes, exact, well, ("z0", "z1"), ranks)
    assert rate == pytest.approx(2 * np.pi * mean * (axes[2][-1] if axes[2:] else 1), rel=0.01)


@pytest.mark.parametrize(("point", "share"), [((0, 0), 0.25), ((0.4, 1), 1)])
def test_a_well_at_closed_walls_feels_its_images(tmp_path, point, share):
    images = np.array(point) * [(1, 1), (1, -1), (-1, 1), (-1, -1)]

    def exact(points):
        distances = np.linalg.norm(points[:, None] - images, axis=2)
        return share * np.log(np.maximum(distances, 0.1)).sum(axis=1)

    well = f"-well_w_point {listed(point)} -well_w_pressure {exact(images[:1])[0]}"
    rate = steady_rate(tmp_path, (EVEN, EVEN), exact, well, ("x0", "y0"))
    assert rate == pytest.approx(2 * np.pi * share, rel=0.01)


def test_a_bent_path_takes_what_line_sources_at_one_pressure_take(tmp_path):
    corners = np.array([(25, 30, 75), (35, 40, 45), (75, 60, 40)])
    cuts = (1 - np.cos(np.linspace(0, np.pi, 13)))[1:, None] / 2
    ends = np.vstack(
        [corners[0], *(corners[k] + cuts * np.diff(corners, axis=0)[k] for k in (0, 1))]
    )
    lengths = np.linalg.norm(np.diff(ends, axis=0), axis=1)

    def sources(points):
        offsets = points[:, None] - ends[:-1]
        along = (offsets * np.diff(ends, axis=0)).sum(axis=2) / lengths
        across = np.sqrt(np.maximum((offsets**2).sum(axis=2) - along**2, 0.1**2))
        return (np.arcsinh(along / across) + np.arcsinh((lengths - along) / across)) / (4 * np.pi)

    strengths = np.linalg.solve(sources((ends[1:] + ends[:-1]) / 2), np.ones(len(lengths)))
    well = f"-well_w_path {listed(corners)} -well_w_pressure -1"
    rate = steady_rate(tmp_path, [EVEN[::2]] * 3, lambda x: -sources(x) @ strengths, well, ranks=2)
    assert rate == pytest.approx(strengths @ lengths, rel=0.01)


def test_a_point_in_3d_is_a_ball(tmp_path):
    def exact(points):
        return -1 / np.linalg.norm(points - (47, 52, 44), axis=1)

    well = "-well_w_point 47,52,44 -well_w_radius 2 -well_w_skin 1 -well_w_pressure -1"
    assert steady_rate(tmp_path, [EVEN[::4]] * 3, exact, well) == pytest.approx(4 * np.pi, rel=0.01)


@pytest.mark.parametrize("y", [50, 42])
def test_a_path_in_2d_adds_the_convergence_over_the_thickness(tmp_path, y):
    well = f"-well_w_path -5,{y},200,{y} -well_w_pressure 0 -thickness 4"
    rate = steady_rate(tmp_path, [EVEN[::4]] * 2, lambda x: x[:, 0] ** 0, well, ("x0", "x1"))
    resistance = y * (100 - y) / 100 / 4 + np.log(4 / (2 * np.pi * 0.1)) / (2 * np.pi)
    assert rate == pytest.approx(100 / resistance, rel=0.01)


@pytest.mark.parametrize("control", ["-well_w_pressure 5MPa", "-well_w_rate {}"])
def test_gas_enters_by_all_three_fluxes(tmp_path, control):
    """In steady flow their joint potential is harmonic; the reference is the liquid's rate."""
    mesh = write_grid(tmp_path / "grid.msh", EVEN[::2], EVEN[::2])
    case = ("-mesh", mesh, WELL, "-well_w_point 47,52 -scheme steady")
    wall = "-boundaries b -boundary_b_box 0,0,0,100 -boundary_b_pressure"
    shape = simulate(tmp_path, *case, LIQUID, wall, 1, "-well_w_pressure 0").summary["wells"][0]
    darcy, diffusion = 1e-20 * (20e6**2 - 5e6**2) / 2e-5 / RT, 0.02 * 1e-7 * 15e6 / RT
    rate = shape["rate"] * (darcy + diffusion + 0.98 * 0.5 * 25000 * 1e-7 * (20 / 21 - 5 / 6))
    rows = simulate(tmp_path, *case, wall, "20MPa -diffusion 1e-7", control.format(rate)).production
    assert rows["well_w_rate_mol_per_s"][-1] == pytest.approx(rate, rel=1e-5)
    assert rows["well_w_pressure_pa"][-1] == pytest.approx(5e6, rel=1e-4)


def test_a_well_in_matrix_and_fractures_conserves_gas_and_restarts(tmp_path):
    well = "-wells w -well_w_path 0.05,0.2,0.9,0.7 -well_w_radius 0.01 -well_w_rate 0.2"
    rock = "-fracture_permeability_modulus 1e-7 -klinkenberg_pressure 1MPa -contrast 1e3"
    case = (*SMALL_2D[:2], well, rock, "-scheme conservative -time_steps 3 -time_end 1hr")
    gas = {
        drains: simulate(tmp_path / drains, *case, "-well_w_drains", drains).summary
        for drains in ("fractures", "matrix", "both")
    }
    assert gas["both"]["gas_produced"] > max(
        gas[k]["gas_produced"] for k in ("fractures", "matrix")
    )
    assert gas["both"]["balance_error"] < 1e-6
    simulate(tmp_path / "parts", *case, "-well_w_drains both -stop_after_steps 1")
    parts = simulate(tmp_path / "parts", *case, "-well_w_drains both -resume", ranks=2).summary
    assert parts["gas_produced"] == pytest.approx(gas["both"]["gas_produced"], rel=1e-6)


def test_wells_that_cannot_be_placed_are_refused_or_doubted(tmp_path):
    case = ("-mesh", write_grid(tmp_path / "grid.msh", EVEN[::4], EVEN[::4]), WELL)
    assert "outside the mesh" in refused(tmp_path, *case, "-well_w_point 101,50", ranks=2)
    assert "only at -well_w_point" in refused(tmp_path, *case, "-well_w_box 0,9,0,9")
    wall = "-boundaries b -boundary_b_box 0,0,0,100 -boundary_b_pressure 20MPa -scheme steady"
    warnings = simulate(tmp_path, *case, wall, "-well_w_point 5,50").summary["warnings"]
    assert any("index is uncertain" in warning for warning in warnings)
