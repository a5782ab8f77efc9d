"""Fractures with a normal permeability, across which pressure jumps."""

import numpy as np
import pytest
from mesh_cases import box, encode
from simulation import RT, SMALL_2D, SMALL_3D, simulate

LIQUID = "-fluid constant -viscosity 1 -initial_pressure 0 -scheme steady -matrix_permeability 1"
SEAL = "-rocks s -rock_s_group seal -rock_s_aperture 0.01 -rock_s_permeability 1e-9"


def faulted(folder, dim, seal, open_facets=lambda model: [], n=4):
    """The unit box between two pressure boundaries along x, with a seal and open fractures."""
    model = box(dim, n, 1)
    model.add(seal(model), 2).add(open_facets(model), 3)
    model.names = {(dim - 1, 2): "seal", (dim - 1, 3): "open"}
    (folder / "box.msh").write_bytes(encode(model))
    rest = ",0,1" * (dim - 1)
    ends = f"-boundaries a,b -boundary_a_box 0,0{rest} -boundary_b_box 1,1{rest}"
    groups = "-mesh_fractures seal" + ",open" * bool(open_facets(model))
    return (
        "-mesh",
        folder / "box.msh",
        groups,
        ends,
        "-boundary_a_pressure 1 -boundary_b_pressure 0",
    )


def within(model, axis, position, other, low, high):
    points = model.points[:, other]
    facets = model.facets(axis, position)
    return [f for f in facets if low <= points[list(f)].min() and points[list(f)].max() <= high]


def outflow(results):
    return results.summary["boundaries"][1]["rate"]


@pytest.mark.parametrize(("dim", "ranks"), [(2, 3), (3, 2)])
def test_a_seal_resists_the_rock_and_cuts_the_fracture_that_crosses_it(tmp_path, dim, ranks):
    """Rock and fracture have the same resistance ratio, so no flow passes between them."""
    case = faulted(tmp_path, dim, lambda m: m.facets(0, 0.5), lambda m: m.facets(1, 0.5))
    options = "-rock_s_normal_permeability 0.005 -fracture_aperture 0.1 -fracture_permeability 1"
    line = "-probe_line 0,.3,1,.3" if dim == 2 else "-probe_line 0,.3,.3,1,.3,.3"
    results = simulate(tmp_path, *case, LIQUID, SEAL, options, line, "-probe_points 4", ranks=ranks)
    assert outflow(results) == pytest.approx(1.1 / 3, rel=1e-6)
    np.testing.assert_allclose(results.line["pressure"], [1, 8 / 9, 1 / 9, 0], atol=1e-7)
    on_seal, on_both = 5 ** (dim - 1), 5 ** (dim - 2)
    assert results.summary["unknowns_matrix"] == 5**dim + on_seal
    assert results.summary["unknowns_fracture"] == 2 * on_seal + on_both


def test_the_tighter_of_two_faults_cuts_the_other(tmp_path):
    case = faulted(tmp_path, 2, lambda m: m.facets(0, 0.5), lambda m: m.facets(1, 0.5))
    options = "-rock_s_normal_permeability 1e-8 -fracture_normal_permeability 1e4 -contrast 1e4"
    results = simulate(tmp_path, *case, LIQUID, SEAL, options, "-fracture_aperture 0.1")
    assert outflow(results) == pytest.approx(1.1e-6, rel=1e-4)
    assert results.summary["unknowns_matrix"] == 25 + 8 + 3


def test_a_seal_cuts_a_fracture_of_the_same_height(tmp_path):
    """Their rims meet, where a shared unknown would let the fracture's flow of 500 through."""
    seal, fracture = (lambda m, a=axis: within(m, a, 0.5, 2, 0.25, 0.75) for axis in (0, 1))
    options = "-rock_s_normal_permeability 1e-9 -contrast 1e3 -transfer_coefficient 1e-6"
    case = faulted(tmp_path, 3, seal, fracture)
    assert 0.6 < outflow(simulate(tmp_path, *case, LIQUID, SEAL, options, ranks=3)) < 1


def test_tips_and_junctions_have_one_unknown_for_each_side(tmp_path):
    """A stem from the wall ends on a bar, whose two tips lie inside."""

    def seal(model):
        return within(model, 1, 0.5, 0, 0, 0.5) + within(model, 0, 0.5, 1, 0.25, 0.75)

    options = "-rock_s_normal_permeability 1e-9"
    results = simulate(tmp_path, *faulted(tmp_path, 2, seal), LIQUID, SEAL, options, ranks=2)
    assert results.summary["unknowns_matrix"] == 25 + 1 + 1 + 2
    assert 0.7 < outflow(results) < 0.99


def test_a_seal_on_the_wall_lies_between_the_boundary_and_the_rock(tmp_path):
    case = faulted(tmp_path, 2, lambda m: m.facets(0, 0), lambda m: m.facets(1, 0.5))
    options = "-rock_s_normal_permeability 0.005 -fracture_aperture 0.1 -fracture_permeability 1"
    results = simulate(tmp_path, *case, LIQUID, SEAL, options, "-transfer_coefficient 1e7")
    assert outflow(results) == pytest.approx(1.1 / 3, rel=1e-5)


def test_a_seal_resists_diffusion_as_it_resists_darcy_flow(tmp_path):
    """It counts as w k / k_n = 2 m of rock."""
    case = faulted(tmp_path, 2, lambda m: m.facets(0, 0.5))
    gas = "-boundary_a_pressure 20MPa -boundary_b_pressure 5MPa -diffusion 1e-6 -kerogen_capacity 0"
    options = "-rock_s_normal_permeability 5e-23 -rock_s_permeability 1e-22 -scheme steady"
    results = simulate(tmp_path, *case, SEAL, gas, options, "-matrix_porosity 0.02")
    exact = (1e-20 * (20e6**2 - 5e6**2) / 2e-5 + 0.02 * 1e-6 * 15e6) / RT / 3
    assert outflow(results) == pytest.approx(exact, rel=1e-6)


@pytest.mark.parametrize("scheme", ["imex", "picard"])
def test_a_very_permeable_fault_is_a_plain_fracture(tmp_path, scheme):
    case = (*SMALL_2D, f"-scheme {scheme} -time_steps 2 -mass lumped")
    plain = simulate(tmp_path / "a", *case).summary
    split = simulate(tmp_path / "b", *case, "-fracture_normal_permeability 1e-11").summary
    assert split["unknowns_matrix"] > plain["unknowns_matrix"]
    assert split["gas_produced"] == pytest.approx(plain["gas_produced"], rel=1e-4)


def test_a_run_with_faults_conserves_gas_and_restarts_on_other_ranks(tmp_path):
    zone = "-rocks z -rock_z_box 0,0.6,0,1,0,1 -rock_z_normal_permeability 1e-20"
    case = (*SMALL_3D, zone, "-scheme conservative -time_steps 3")
    whole = simulate(tmp_path / "whole", *case)
    simulate(tmp_path / "parts", *case, "-stop_after_steps 1", ranks=3)
    parts = simulate(tmp_path / "parts", *case, "-resume", ranks=2)
    assert whole.summary["balance_error"] < 1e-6
    np.testing.assert_allclose(parts.pressure(), whole.pressure(), rtol=1e-5)


@pytest.mark.parametrize(("dim", "ranks"), [(2, 1), (3, 3)])
def test_gas_does_not_pass_a_crossing_of_seals_diagonally(tmp_path, dim, ranks):
    """Four compartments of uniform pressure: two routes, each through two walls of area 1/2."""
    case = faulted(tmp_path, dim, lambda m: m.facets(0, 0.5) + m.facets(1, 0.5))
    depth = ",0,1" * (dim - 2)
    ends = f"-boundary_a_box 0,0,0,0.5{depth} -boundary_b_box 1,1,0.5,1{depth}"
    options = "-rock_s_normal_permeability 1e-7"
    results = simulate(tmp_path, *case, ends, LIQUID, SEAL, options, ranks=ranks)
    assert outflow(results) == pytest.approx(0.5e-5, rel=2e-3)


def test_faults_cost_few_iterations_over_twelve_decades(tmp_path):
    def iterations(*options):
        case = (*SMALL_2D, "-time_steps 2 -output_every 0", *options)
        return simulate(tmp_path, *case).summary["linear_iterations_mean"]

    worst = max(
        iterations("-fracture_normal_permeability", k) for k in (1e-26, 1e-20, 1e-17, 1e-14)
    )
    assert worst <= 1.3 * iterations()
