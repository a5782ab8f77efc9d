"""Each optional law, and wells and boundaries, against exact solutions."""

import numpy as np
import pytest
from harness import program, run
from scipy.integrate import quad
from simulation import RT, SMALL_2D, SMALL_3D, simulate, words, write_grid

PSI, FOOT, MILLIDARCY = 6894.757293168361, 0.3048, 9.869233e-16
LIQUID = "-fluid constant -viscosity 1 -initial_pressure 0 -scheme steady -matrix_permeability 1"
PLAIN_GAS = "-diffusion 0 -kerogen_capacity 0"
ENDS = "-boundaries in,out -boundary_in_box 0,0,0,1 -boundary_out_box 1,1,0,1"
SIDES = "-boundaries in,out -boundary_in_box 0,1,0,0 -boundary_out_box 0,1,1,1"


@pytest.fixture
def square(tmp_path):
    axis = np.linspace(0, 1, 9)
    return "-mesh", write_grid(tmp_path / "square.msh", axis, axis, fracture_at=0.5)


def outflow(results):
    return results.summary["boundaries"][1]["rate"]


# Pressure in MPa, Z and viscosity in micropascal seconds, of methane at 350 K, from CoolProp.
METHANE = [
    (1, 0.991, 12.81),
    (5, 0.959, 13.43),
    (10, 0.9303, 14.57),
    (20, 0.9233, 17.89),
    (30, 0.9793, 21.76),
]


@pytest.mark.parametrize(("model", "distance"), [("lee", 0.08), ("jossi", 0.14)])
def test_built_in_methane_is_near_reference_data(model, distance):
    pressure, z, viscosity = np.array(METHANE).T
    options = f"-fluid peng_robinson -temperature 350 -gas_viscosity_model {model} -pressures"
    command = words(options, ",".join(str(p * 1e6) for p in pressure))
    found = np.loadtxt(run(program("fluid_properties"), *command, ranks=1).stdout.splitlines())
    np.testing.assert_allclose(found[:, 1], z, rtol=0.045)
    np.testing.assert_allclose(found[:, 2], viscosity * 1e-6, rtol=distance)


def knudsen(p):
    number = 1e-5 / p * np.sqrt(np.pi * RT / (2 * 0.016043)) / 2e-9
    alpha = 128 / (15 * np.pi**2) * np.arctan(4 * number**0.4)
    return (1 + alpha * number) * (1 + 4 * number / (1 + number))


@pytest.mark.parametrize(
    ("options", "factor"),
    [
        ("-klinkenberg_pressure 3MPa", lambda p: 1 + 3e6 / p),
        ("-pore_radius 2nm", knudsen),
        ("-matrix_permeability_modulus 1e-7", lambda p: np.exp(1e-7 * (p - 20e6))),
        ("-gas_table gas.csv", lambda p: 8.31 / 8.314462618 / (1 - p / 1e8) / (1 + p / 2e7)),
    ],
    ids=["klinkenberg", "knudsen", "drawdown", "table"],
)
def test_steady_gas_flow_follows_the_integral_of_mobility(tmp_path, square, options, factor):
    (tmp_path / "gas.csv").write_text("p (MPa),Z,viscosity (cP)\n0.1,0.999,0.01005\n20,0.8,0.02\n")
    held = "-boundary_in_pressure 20MPa -boundary_out_pressure 1MPa -scheme steady -contrast 1"
    results = simulate(tmp_path, *square, ENDS, held, PLAIN_GAS, options, cwd=tmp_path)
    exact = quad(lambda p: 1e-20 * p / RT / 1e-5 * factor(p), 1e6, 20e6)[0]
    assert outflow(results) == pytest.approx(exact, rel=1e-6)


def test_a_fracture_conducts_by_its_zone_and_closes_with_drawdown(tmp_path, square):
    held = "-boundary_in_pressure 20MPa -boundary_out_pressure 5MPa -scheme steady -thickness 3"
    zone = "-rocks f -rock_f_group fractures -rock_f_aperture 2mm -rock_f_permeability 1e-9"
    closing = "-fracture_permeability_modulus 1e-7"
    results = simulate(tmp_path, *square, SIDES, held, zone, closing, PLAIN_GAS, ranks=2)
    exact = quad(lambda p: p / RT / 1e-5 * np.exp(1e-7 * (p - 20e6)), 5e6, 20e6)[0] * 6e-12
    assert outflow(results) == pytest.approx(exact, rel=1e-6)


def test_zones_in_series_and_a_flux_boundary(tmp_path, square):
    zone = "-rocks z -rock_z_box 0.75,1,0,1 -rock_z_permeability 0.25,7 -probe_line 0,.3,1,.3"
    driven = "-boundary_in_flux 2 -boundary_out_pressure 1 -contrast 1"
    results = simulate(tmp_path, *square, LIQUID, ENDS, driven, zone, ranks=3)
    x = results.line["x"]
    assert (len(x), x[0], x[-1]) == (101, 0, 1)
    exact = 1 + 2 * (4 * np.minimum(1 - x, 0.25) + np.maximum(0.75 - x, 0))
    np.testing.assert_allclose(results.line["pressure"], exact, rtol=1e-8)
    assert outflow(results) == pytest.approx(2, rel=1e-8)


@pytest.mark.parametrize(("axis", "expected"), [(0, 2), (1, 3), (2, 5)])
def test_anisotropy_in_three_dimensions(tmp_path, axis, expected):
    mesh = write_grid(tmp_path / "cube.msh", *[np.linspace(0, 1, 4)] * 3)
    boxes = [",".join(f"{end},{end}" if d == axis else "0,1" for d in range(3)) for end in (0, 1)]
    held = f"-boundaries in,out -boundary_in_box {boxes[0]} -boundary_out_box {boxes[1]}"
    options = "-boundary_in_pressure 1 -boundary_out_pressure 0 -matrix_permeability 2,3,5"
    results = simulate(tmp_path, "-mesh", mesh, LIQUID, held, options)
    assert outflow(results) == pytest.approx(expected, rel=1e-8)


def test_an_eclipse_grid_counts_its_layers_from_the_top(tmp_path, square):
    grid = tmp_path / "layers.inc"
    grid.write_text("PERMX\n2*1 2*3 /\nPORO\n2*0.1 2*0.3 /\n")
    held = "-boundary_in_pressure 1 -boundary_out_pressure 0 -mesh_fractures none"
    options = ("-grid_file", grid, "-grid_cells 2,1,2 -probe_line .2,0,.2,1 -probe_points 3")
    results = simulate(tmp_path, *square, LIQUID, SIDES, held, *options, ranks=2)
    assert outflow(results) == pytest.approx(1.5 * MILLIDARCY, rel=1e-6)
    assert results.line["pressure"][1] == pytest.approx(0.75)
    assert results.summary["gas_initial"] == pytest.approx(0.2)
    varied = simulate(tmp_path, *square, LIQUID, SIDES, held, *options, "-heterogeneity")
    assert 0.001 < abs(varied.summary["gas_initial"] - 0.2) < 0.1


def test_a_sealed_rock_gives_up_its_free_and_adsorbed_gas(tmp_path, square):
    rock = "-langmuir_volume 0.2 -rock_density 2400 -langmuir_pressure 4MPa -matrix_porosity 0.05"
    pores = "-matrix_compressibility 1e-8 -fracture_compressibility 2e-8 -fracture_aperture 0.01"
    well = "-wells a -well_a_group fractures -well_a_pressure 2MPa -thickness 2"
    time = "-scheme conservative -time_end 100yr -time_step_max 100yr -output_every 0"
    summary = simulate(tmp_path, *square, rock, pores, well, time).summary

    def gas(p):
        pores = 0.05 * np.exp(1e-8 * (p - 20e6)) + 0.2 * 0.01 * np.exp(2e-8 * (p - 20e6))
        return 2 * (pores * p / RT + 0.2 * 2400 * p / (p + 4e6))

    assert summary["gas_initial"] == pytest.approx(gas(20e6), rel=1e-8)
    assert summary["gas_produced"] == pytest.approx(gas(20e6) - gas(2e6), rel=1e-6)


@pytest.mark.parametrize(
    ("place", "resistance"),
    [
        ("path 0,0.5,1,0.5", np.log(10 / (2 * np.pi * 0.02))),
        ("point 0.5,0.5", np.pi * 0.02 / 10),
    ],
)
def test_the_well_index_adds_convergence_and_skin(tmp_path, square, place, resistance):
    well = f"-wells a -well_a_{place} -well_a_radius 0.02 -well_a_skin 2 -well_a_rate 1"
    held = "-boundary_in_pressure 0 -boundary_out_pressure 0 -well_a_pressure -100"
    rock = "-matrix_permeability 1e-12 -fracture_permeability 5 -fracture_aperture 0.1"
    summary = simulate(tmp_path, *square, LIQUID, SIDES, held, well, rock, "-thickness 10").summary
    along = 0.25 / (5 * 0.1 * 10)
    exact = -along - (resistance + 2) / (2 * np.pi * 5 * 0.1)
    assert summary["wells"][0]["pressure"] == pytest.approx(exact, rel=1e-7)


@pytest.mark.parametrize("ranks", [1, 3])
def test_early_flow_into_a_fracture_follows_the_square_root_of_time(tmp_path, ranks):
    half = np.concatenate([[0], np.geomspace(2e-3, 60, 90)])
    x = np.concatenate([-half[:0:-1], half])
    mesh = write_grid(tmp_path / "slab.msh", x, [0, 5, 10], fracture_at=0)
    fluid = "-fluid constant -viscosity 1cP -matrix_compressibility 1e-9 -initial_pressure 6MPa"
    rock = "-matrix_permeability 1e-18 -matrix_porosity 0.1 -transfer_coefficient 1e6"
    well = "-wells a -well_a_group fractures -well_a_permeability 1e-9 -well_a_pressure 5MPa"
    time = "-scheme conservative -time_end 100day -time_reports 0.1day,1day,10day -output_every 0"
    rows = simulate(tmp_path, "-mesh", mesh, fluid, rock, well, time, ranks=ranks).production
    rows = rows[np.isin(rows["time_s"], 86400 * np.array([0.1, 1, 10, 100]))]
    gas = 2 * 10 * 1e6 * 2 * np.sqrt(1e-18 * 0.1 * 1e-9 * rows["time_s"] / (np.pi * 1e-3))
    assert len(rows) == 4
    np.testing.assert_allclose(rows["cumulative_mol"], gas, rtol=0.01)
    np.testing.assert_allclose(rows["rate_mol_per_s"], gas / (2 * rows["time_s"]), rtol=0.01)


def test_si_and_field_units_give_the_same_result(tmp_path):
    field = (
        "-initial_pressure 3000psi -temperature 140F -matrix_permeability 1e-5mD -thickness 10ft "
        "-well_a_pressure 50bar -viscosity 0.02cP -time_end 2day -langmuir_volume 100scf/ton"
    )
    si = (
        f"-initial_pressure {3000 * PSI} -temperature 333.15 -thickness {10 * FOOT} "
        f"-matrix_permeability {1e-5 * MILLIDARCY} -well_a_pressure 5e6 -viscosity 2e-5 "
        f"-time_end 172800 -langmuir_volume {100 * 1.195287 / 907.18474}"
    )
    first, second = (simulate(tmp_path / o[:20], *SMALL_2D, o) for o in (field, si))
    np.testing.assert_allclose(first.pressure(), second.pressure(), rtol=1e-6)
    row = first.production[-1]
    scf_per_mol = 8.314462618 * 288.7056 / (14.696 * PSI) / FOOT**3
    assert row["cumulative_mscf"] == pytest.approx(row["cumulative_mol"] * scf_per_mol / 1e3, 1e-5)


@pytest.mark.parametrize(("case", "ranks"), [(SMALL_2D, 1), (SMALL_3D, 2)], ids=["2d", "3d"])
@pytest.mark.parametrize("scheme", ["imex", "conservative"])
def test_pressure_keeps_its_bounds_in_tiny_steps(tmp_path, case, ranks, scheme):
    tight = "-well_a_permeability 1e-9 -contrast 1e9 -time_end 2000 -time_steps 5"
    results = simulate(tmp_path, *case, tight, f"-scheme {scheme}", ranks=ranks)
    pressure = np.array([results.pressure(step) for step in range(6)])
    assert 5e6 - 15e3 < pressure.min() < 5.1e6
    assert pressure.max() < 20e6 + 15e3
    if scheme == "conservative":
        assert results.production["balance_error"].max() < 1e-6
