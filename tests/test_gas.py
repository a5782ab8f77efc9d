"""Gas from its gravity, water and adsorbed gas in the pores, and the pressure down a well."""

import numpy as np
import pytest
from harness import program, run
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
