"""Gas from its gravity, water and adsorbed gas in the pores, and the pressure down a well."""

import numpy as np
import pytest
from harness import program, run
from scipy.optimize import brentq
from simulation import RT, SMALL_2D, refused, simulate, words, write_grid

PSI = 6894.757293168361


def properties(options, pressures):
    command = words(*SMALL_2D, options, "-pressures", ",".join(str(p * PSI) for p in pressures))
    return np.loadtxt(run(program("fluid_properties"), *command, ranks=1).stdout.splitlines()).T[1:]


# Z, and viscosity in micropascal seconds, at 500, 3000 and 12,000 psi, from CoolProp.
@pytest.mark.parametrize(
    ("options", "z", "viscosity"),
    [
        ("-gas_gravity 0.5539 -temperature 100F", [0.9509, 0.8563, 1.6255], [12.02, 18.96, 43.12]),
        (
            "-gas_gravity 0.5848 -gas_co2 0.029 -gas_n2 0.001 -temperature 380F",
            [0.9962, 1.0195, 1.4536],
            [16.48, 19.19, 32.57],
        ),
        (
            "-gas_gravity 0.6146 -gas_n2 0.1 -temperature 200F",
            [0.978, 0.9575, 1.565],
            [14.19, 18.89, 39.24],
        ),
        (
            "-gas_gravity 0.6617 -gas_co2 0.05 -gas_n2 0.01 -gas_h2s 0.05 -temperature 200F",
            [0.9684, 0.9101, 1.5298],
            [13.9, 19.48, 43.18],
        ),
    ],
    ids=["methane", "hot", "nitrogen", "sour"],
)
def test_gas_from_its_gravity_is_near_reference_data(options, z, viscosity):
    found = properties(options, [500, 3000, 12000])
    np.testing.assert_allclose(found[0], z, rtol=0.02)
    np.testing.assert_allclose(1e6 * found[1], viscosity, rtol=0.06)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-gas_co2 0.03", "-gas_gravity"),
        ("-gas_gravity 0.6 -gas_co2 0.5", "write 0.5%"),
        ("-gas_gravity 0.6 -temperature 130", "write 130F"),
        ("-gas_gravity 0.6 -fluid ideal", "no effect"),
        ("-adsorbed_density 370", "would fill"),
    ],
)
def test_an_impossible_gas_is_refused(tmp_path, options, cause):
    assert cause in refused(tmp_path, *SMALL_2D, options)


@pytest.mark.parametrize("ranks", [1, 2])
def test_water_and_adsorbed_gas_take_pore_space(tmp_path, ranks):
    axis = np.linspace(0, 1, 5)
    mesh = write_grid(tmp_path / "square.msh", axis, axis, fracture_at=0.5)
    rock = "-langmuir_volume 0.1 -rock_density 2400 -langmuir_pressure 1MPa -adsorbed_density 370"
    pores = "-matrix_porosity 0.05 -matrix_compressibility 1e-8 -fracture_aperture 0.01"
    water = "-water_saturation 30% -water_compressibility 4e-10"
    well = "-wells a -well_a_group fractures -well_a_pressure 2MPa"
    time = "-scheme conservative -time_end 300yr -time_step_max 300yr -output_every 0"
    summary = simulate(tmp_path, "-mesh", mesh, rock, pores, water, well, time, ranks=ranks).summary

    def gas(p):
        adsorbed = 240 * p / (p + 1e6)
        space = 0.05 * (np.exp(1e-8 * (p - 20e6)) - 0.3 * np.exp(4e-10 * (20e6 - p)))
        return (space - adsorbed * 0.016043 / 370 + 0.2 * 0.01) * p / RT + adsorbed

    assert summary["gas_initial"] == pytest.approx(gas(20e6), rel=1e-8)
    assert summary["gas_produced"] == pytest.approx(gas(20e6) - gas(2e6), rel=1e-6)


def test_water_in_rigid_pores_acts_as_less_porosity(tmp_path):
    case = (*SMALL_2D, "-gas_gravity 0.62 -langmuir_volume 0.1 -output_every 0")
    wet = simulate(tmp_path / "wet", *case, "-matrix_porosity 0.1 -water_saturation 0.4")
    dry = simulate(tmp_path / "dry", *case, "-matrix_porosity 0.06")
    assert wet.summary["gas_produced"] == pytest.approx(dry.summary["gas_produced"], rel=1e-6)


PIPES = "-wells a -well_a_point 0,0 -well_a_depth 3000 -schedule_control wellhead -gas_gravity 0.6"
CASING, TUBING = "-well_a_casing_diameter 0.12", "-well_a_tubing_diameter 0.05"


def controls(folder, text, *options):
    """The first well's times, kinds and pressures."""
    (folder / "rows.csv").write_text(text)
    command = words("-mesh", SMALL_2D[1], PIPES, "-schedule", folder / "rows.csv", *options)
    lines = run(program("well_controls"), *command, ranks=1).stdout.splitlines()
    return np.loadtxt(lines, ndmin=2).T[:3]


def test_a_thin_gas_down_a_well_follows_the_exact_integral(tmp_path):
    """At one temperature and Z = 1, p^2 + a is exponential in depth, and linear beyond it."""
    rows = "time (day),gas rate (mol/s),WHP (bar)\n0,1e-9,2\n1,2,2\n"
    hot = "-temperature 480 -well_a_head_temperature 480 -well_a_measured_depth 4000"
    pressures = controls(tmp_path, rows, hot, TUBING, "-well_a_roughness 0.5mm")[2]
    mass, rt = 0.6 * 0.0289625, 8.314462618 * 480
    reynolds = 4 * 2 * mass / (np.pi * 0.05 * 16.8e-6)
    colebrook = brentq(lambda x: x + 2 * np.log10(0.01 / 3.7 + 2.51 * x / reynolds), 1, 20) ** -2
    weight, friction = 2 * 9.80665 * mass / rt, colebrook * mass * rt * (8 / np.pi) ** 2 / 0.05**5
    growth = np.exp(3000 * weight)
    flowing = 4e10 * growth + friction * ((growth - 1) / weight + 1000)
    np.testing.assert_allclose(pressures**2, [4e10 * growth, flowing], rtol=0.01)


def test_a_history_at_the_wellhead_changes_from_casing_to_tubing(tmp_path):
    header = "Day,Gas (Mscf),Water (bbl),Casing Pressure (psia),Tubing Pressure (psia)\n"
    rows = "1,3000,0,1000,0\n2,3000,90,1000,0\n3,0,0,1500,0\n4,3000,0,2000,1000\n5,3000,0,2000,\n"
    time, kind, pressure = controls(
        tmp_path, header + rows, CASING, TUBING, "-well_a_tubing_from 3d"
    )
    assert list(time / 86400) == [0, 1, 2, 3, 4] and list(kind) == [0, 0, 2, 0, 1]
    plain = "time (day),rate (Mscf/d),wellhead pressure (psi),water (bbl/d)\n0,3000,1000,0\n"
    casing = controls(tmp_path, plain + "1,3000,1000,90", CASING)[2]
    tubing = controls(tmp_path, plain, TUBING)[2]
    np.testing.assert_allclose(pressure[[0, 1, 3]], [*casing, *tubing], rtol=1e-9)
    assert 1.15 * 1000 * PSI < casing[0] < tubing[0] / 1.1 and casing[1] > 1.1 * casing[0]


@pytest.mark.parametrize(
    ("header", "options", "cause"),
    [
        ("THP (psi)", CASING, "-well_a_tubing_diameter"),
        ("THP (psi)", f"{TUBING} -well_a_tubing_length 2000", "-well_a_casing_diameter"),
        ("THP", TUBING, "tubing=2 (psig)"),
        ("THP (psi)", "-schedule_control none", "-well_a_casing_diameter"),
    ],
)
def test_a_wellhead_schedule_needs_its_pipes_and_units(tmp_path, header, options, cause):
    (tmp_path / "rows.csv").write_text(f"time (day),{header}\n0,900\n")
    case = ("-mesh", SMALL_2D[1], PIPES, "-schedule", tmp_path / "rows.csv", options)
    assert cause in refused(tmp_path / "out", *case)
