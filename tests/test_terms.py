"""Each coefficient of the model against an exact answer, in a case where it decides the result."""

import numpy as np
import pytest
from harness import program, run
from mesh_cases import box, encode
from scipy.optimize import brentq
from simulation import RT, simulate, words

LIQUID = "-fluid constant -viscosity 1 -initial_pressure 0 -matrix_permeability 1"
PLAIN_GAS = "-diffusion 0 -kerogen_capacity 0"


def fractured(folder, dim, n, axis, position, aperture=0, permeability=0):
    """The unit box, with a fracture across it that has its own aperture and permeability."""
    model = box(dim, n, 1)
    first = len(model.elements)
    model.add(model.facets(axis, position), 2)
    model.names = {(dim - 1, 2): "fractures"}
    model.apertures = dict.fromkeys(range(first, len(model.elements)), aperture)
    model.permeabilities = dict.fromkeys(model.apertures, permeability)
    (folder / "box.msh").write_bytes(encode(model))
    return "-mesh", folder / "box.msh"


def test_three_fluxes_cross_the_rock_and_enter_a_fracture_on_the_wall(tmp_path):
    """The rock, the transfer and the sink are in series, and each flux carries about a third."""
    rock = "-matrix_permeability 7e-20,1e-20 -matrix_porosity 0.1 -thickness 3 -scheme steady"
    fluxes = "-diffusion 1e-7 -diffusion_surface 1e-8 -langmuir_pressure 4MPa"
    kerogen = "-kerogen_capacity 2e4 -kerogen_solid_fraction 0.6 -transfer_coefficient 2"
    well = "-wells a -well_a_group fractures -well_a_pressure 5MPa -well_a_permeability 1e-19"
    top = "-boundaries top -boundary_top_box 0,1,1,1 -boundary_top_pressure 20MPa"
    mesh = fractured(tmp_path, 2, 4, 1, 0)
    summary = simulate(tmp_path, *mesh, rock, fluxes, kerogen, well, top).summary

    def potential(p):
        adsorbed = 0.9 * 0.6 * 2e4 * p / (p + 4e6)
        return 1e-20 * p**2 / (2 * RT * 1e-5) + 0.1 * 1e-7 * p / RT + 1e-8 * adsorbed

    def sink(p):
        return 3 * 1e-19 * 5e6 / (RT * 1e-5) * (p - 5e6)

    pressure = brentq(lambda p: 3 * (potential(20e6) - potential(p)) / 1.5 - sink(p), 5e6, 20e6)
    assert summary["wells"][0]["rate"] == pytest.approx(sink(pressure), rel=1e-6)


def test_gas_flows_without_slip_along_the_meshs_own_fracture_to_a_well(tmp_path):
    """The well is a box with a radius around the fracture's middle, and counts as one crossing."""
    mesh = fractured(tmp_path, 2, 4, 0, 0.5, aperture=2e-3, permeability=1e-9)
    ends = "-boundaries a,b -boundary_a_box 0,1,0,0 -boundary_b_box 0,1,1,1"
    held = "-boundary_a_pressure 20MPa -boundary_b_pressure 20MPa -klinkenberg_pressure 3MPa"
    well = "-wells a -well_a_box .4,.6,.4999,.5001 -well_a_radius 0.1 -well_a_skin 1"
    options = "-well_a_pressure 5MPa -thickness 2 -scheme steady"
    summary = simulate(tmp_path, *mesh, ends, held, well, options, PLAIN_GAS).summary
    resistance = (0.25 / 2 + (np.pi * 0.1 / 2 + 1) / (2 * np.pi)) / 2e-12
    exact = (20e6**2 - 5e6**2) / (2 * RT * 1e-5) / resistance
    assert summary["wells"][0]["rate"] == pytest.approx(exact, rel=1e-3)


def test_a_well_through_a_square_fracture_has_the_radial_drawdown(tmp_path):
    """A square of side L held at its rim drains as a disc of radius 0.5394 L."""
    mesh = fractured(tmp_path, 3, 6, 0, 0.5, aperture=1, permeability=1e6)
    walls = {"a": "0,0,0,1", "b": "1,1,0,1", "c": "0,1,0,0", "d": "0,1,1,1"}
    rim = [f"-boundary_{k}_box 0,1,{v} -boundary_{k}_pressure 0" for k, v in walls.items()]
    well = "-wells a -well_a_path 0,.5,.5,1,.5,.5 -well_a_radius 1e-3 -well_a_pressure -1"
    options = "-boundaries a,b,c,d -scheme steady"
    summary = simulate(tmp_path, *mesh, LIQUID, options, *rim, well).summary
    assert summary["wells"][0]["rate"] == pytest.approx(2e6 * np.pi / np.log(539.4), rel=0.03)


def test_a_step_with_the_consistent_mass_and_a_flux_is_that_of_linear_elements(tmp_path):
    model = box(2, 3, 1)
    (tmp_path / "box.msh").write_bytes(encode(model))
    rock = "-matrix_porosity 0.5 -matrix_compressibility 1e-6 -thickness 4 -mass consistent"
    sides = "-boundaries in,out -boundary_in_box 0,0,0,1 -boundary_out_box 1,1,0,1"
    step = "-boundary_in_flux 2 -boundary_out_pressure 1 -time_end 1e-8 -time_steps 1"
    options = LIQUID, rock, sides, step, "-pressure_limiter false"
    results = simulate(tmp_path, "-mesh", tmp_path / "box.msh", *options)

    mass, stiffness = np.zeros((2, 16, 16))
    for cell in model.simplices(3):
        gradients = np.linalg.inv(np.c_[np.ones(3), model.points[list(cell)]])[1:]
        stiffness[np.ix_(cell, cell)] += gradients.T @ gradients / 18
        mass[np.ix_(cell, cell)] += 0.5e-6 * (1 + np.eye(3)) / 12 / 18
    x, y = model.points.T
    pressure, free = 1.0 * (x == 1), x < 1
    load = 2 * (x == 0) * np.where(y % 1, 1 / 3, 1 / 6) - stiffness @ pressure
    pressure[free] += np.linalg.solve((mass / 1e-8 + stiffness)[np.ix_(free, free)], load[free])
    np.testing.assert_allclose(results.pressure(), pressure[np.lexsort((x, y))], atol=1e-4)


def test_methane_follows_the_published_formulas():
    """Peng and Robinson's cubic, and Lee, Gonzalez and Eakin's viscosity in field units."""
    gas = "-gas_critical_temperature 190.6 -gas_critical_pressure 4.6e6 -gas_acentric_factor 0.2"
    options = "-fluid peng_robinson -temperature 330 -gas_viscosity_model lee -pressures 3e7"
    command = program("fluid_properties"), *words(gas, options)
    _, z, viscosity = map(float, run(*command).stdout.split())
    t, p = 330 / 190.6, 3e7 / 4.6e6
    alpha = (1 + (0.37464 + 1.54226 * 0.2 - 0.26992 * 0.04) * (1 - t**0.5)) ** 2
    a, b = 0.457236 * alpha * p / t**2, 0.077796 * p / t
    exact = brentq(lambda z: 1 / (z - b) - a / (z * z + 2 * b * z - b * b) - 1, 0.7, 2)
    assert z == pytest.approx(exact, rel=1e-4)
    rankine, mass = 594, 16.043
    density = 3e7 * mass * 1e-6 / (exact * 8.314 * 330)
    k = (9.379 + 0.01607 * mass) * rankine**1.5 / (209.2 + 19.26 * mass + rankine)
    x = 3.448 + 986.4 / rankine + 0.01009 * mass
    centipoise = 1e-4 * k * np.exp(x * density ** (2.447 - 0.2224 * x))
    assert viscosity == pytest.approx(1e-3 * centipoise, rel=5e-4)


def test_zones_have_their_own_porosity_and_the_pores_their_own_diffusion(tmp_path):
    """The flux is phi D c', with D the mean over the kerogen's pores and the others."""
    mesh = fractured(tmp_path, 2, 4, 0, 0.5, aperture=0.01, permeability=1e-40)
    zones = "-rocks m,f -rock_m_box 0,1,0,.25 -rock_m_porosity .3 -rock_f_group fractures"
    rock = "-rock_f_porosity .7 -matrix_porosity .1 -matrix_permeability 1e-40 -kerogen_capacity 0"
    pores = "-diffusion_kerogen 1e-7 -diffusion_inorganic 3e-7 -kerogen_pore_fraction 0.2"
    ends = "-boundaries a,b -boundary_a_box 0,0,0,1 -boundary_b_box 1,1,0,1 -scheme steady"
    held = "-boundary_a_pressure 20MPa -boundary_b_pressure 5MPa -transfer_coefficient 1e-6"
    summary = simulate(tmp_path, *mesh, zones, rock, pores, ends, held, ranks=None).summary
    assert summary["gas_initial"] == pytest.approx((0.15 + 0.007) * 20e6 / RT, rel=1e-8)
    assert summary["boundaries"][1]["rate"] == pytest.approx(0.15 * 2.6e-7 * 15e6 / RT, rel=1e-5)
