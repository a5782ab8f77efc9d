"""Derivatives of the wells' gas, against differences of whole runs."""

import csv
import re
import shlex

import numpy as np
import pytest
import shaleflow
from harness import DATA, program, run
from shaleflow.plot.folder import Run
from shaleflow.plot.tornado import draw_tornado
from shaleflow.plot.units import UNITS
from simulation import SMALL_2D, refused, simulate, words, write_grid

SCHEDULE = """time (day),well,control,pressure (MPa),rate (mol/s)
0,a,rate,,0.9
200,a,shut,,
260,a,pressure,9,
330,a,pressure,24,
380,a,rate,,0.02
"""
FIELD = {
    "matrix_permeability": 2e-19,
    "matrix_porosity": 0.06,
    "initial_pressure": 25e6,
    "temperature": 360,
    "gas_gravity": 0.62,
    "langmuir_volume": 0.1,
    "langmuir_pressure": 4e6,
    "diffusion": 1e-8,
    "matrix_permeability_modulus": 4e-8,
    "fracture_permeability": 1e-12,
    "fracture_permeability_modulus": 8e-8,
    "fracture_aperture": 2e-3,
    "well_a_pressure": 6e6,
    "well_a_skin": 0.5,
    "well_b_rate": 0.035,
    "well_b_radius": 0.1,
}


def field(folder, dim):
    """Well a meets its limit, is shut, closes against backflow and holds a rate again. Well b
    drains the matrix through all three fluxes."""
    axes = [np.array([0, 12, 17, 19, 20, 21, 23, 28, 40.0]), np.linspace(0, 60, 7)]
    axes = axes if dim == 2 else [axes[0], axes[1][::2], np.linspace(0, 30, 3)]
    mesh = write_grid(folder / "field.msh", *axes, fracture_at=20)
    (folder / "rows.csv").write_text(SCHEDULE)
    z = "" if dim == 2 else ",15"
    wells = f"-wells a,b -well_a_point 20,20{z} -well_a_never_inject -well_b_point 5,45{z}"
    rest = (
        "-well_b_drains matrix -well_b_pressure 3MPa -thickness 30 -time_end 500day -time_steps 25"
    )
    return words("-mesh", mesh, wells, rest, "-schedule", folder / "rows.csv", "-output_every 0")


def given(values):
    return [word for name, value in values.items() for word in (f"-{name}", repr(value))]


def derivatives(results):
    """Each option's column, with a row for each step and well."""
    with open(results.folder / "sensitivities.csv") as file:
        header, *rows = csv.reader(file)
    assert header[:2] == ["time_s", "well"]
    times = sorted({float(row[0]) for row in rows})
    np.testing.assert_array_equal(times, results.production["time_s"])
    return dict(zip(header[2:], np.array([row[2:] for row in rows], dtype=float).T, strict=True))


def reruns(case, changes):
    options = shlex.join(words(*case, "-pc_type cholesky -preconditioner_lag 1"))
    printed = run(program("sensitivities"), options, *changes, ranks=1).stdout
    return np.loadtxt(printed.splitlines())


def compare(folder, case, values, ranks=1, names=None, step=1e-4):
    names = names or list(values)
    case = [*words(*case), *given(values)]
    results = simulate(folder / "out", *case, "-sensitivities", ",".join(names), ranks=ranks)
    changes = [f"-{n} {values[n] * np.exp(h):.17g}" for n in names for h in (step, -step)]
    gas = reruns([*case, "-nonlinear_tolerance 1e-12 -nonlinear_max_iterations 99"], changes)
    for name, central in zip(names, (gas[::2] - gas[1::2]) / (2 * step), strict=True):
        found, size = derivatives(results)[name], np.abs(central).max()
        assert size > 1e-6 * np.abs(gas).max(), name
        np.testing.assert_allclose(found, central, rtol=1e-3, atol=1e-4 * size, err_msg=name)
    return results


@pytest.mark.parametrize(("dim", "ranks"), [(2, 1), (3, 3)])
def test_derivatives_follow_switches_and_shut_ins(tmp_path, dim, ranks):
    names = list(FIELD)[:: 1 if ranks == 1 else 6]
    case = (*field(tmp_path, dim), "-scheme conservative")
    rates = compare(tmp_path, case, FIELD, ranks, names).production["well_a_rate_mol_per_s"]
    assert rates[0] == 0.9 and rates[-1] == 0.02 and 0 < rates[9] < 0.9 and rates[17] == 0


@pytest.mark.parametrize("scheme", ["imex", "picard -nonlinear_tolerance 1e-10"])
def test_the_papers_schemes_have_derivatives(tmp_path, scheme):
    case = (*field(tmp_path, 2), "-nonlinear_max_iterations 99 -scheme", scheme)
    tied = {**FIELD, "well_b_pressure": FIELD["well_a_pressure"], "well_b_rate": 0.03}
    compare(tmp_path, case, tied, names=[*list(FIELD)[::4], "well_b_rate"], step=1e-5)


def test_derivatives_follow_the_limiter_a_fault_and_a_boundary(tmp_path):
    x, y = np.array([0, 0.15, 0.3, 0.5, 0.6, 0.7]), np.linspace(0, 1, 4)
    mesh = write_grid(tmp_path / "box.msh", x, y, y, fracture_at=0.5)

    def sheared(node):  # obtuse angles make the pressure overshoot
        return f"{node[1]} {node[2]} {float(node[3]) + 15 * float(node[2]) ** 2} {node[4]}"

    mesh.write_text(re.sub(r"(?m)^(\d+) (\d\.\d+) (\S+) (\S+)$", sheared, mesh.read_text()))
    case = "-wells a -well_a_group fractures -boundaries end -boundary_end_box .7,.7,0,99,0,1"
    time = "-scheme conservative -time_end 2e5 -time_steps 5"
    values = {
        "matrix_porosity": 0.02,
        "initial_pressure": 20e6,
        "well_a_pressure": 5e6,
        "well_a_permeability": 1e-15,
        "fracture_normal_permeability": 1e-17,
        "boundary_end_pressure": 10e6,
        "fracture_aperture": 1e-3,
    }
    limited = compare(tmp_path, ("-mesh", mesh, case, time, "-output_every 0"), values)
    free = simulate(
        tmp_path / "free", "-mesh", mesh, case, time, *given(values), "-pressure_limiter false"
    )
    gas = [results.production["well_a_cumulative_mol"][-1] for results in (limited, free)]
    assert abs(gas[0] / gas[1] - 1) > 0.005


def test_the_taylor_remainder_is_of_second_order(tmp_path):
    """Along a seeded random direction in all options at once."""
    case = [*field(tmp_path, 2), "-scheme conservative -nonlinear_tolerance 1e-12", *given(FIELD)]
    found = derivatives(simulate(tmp_path / "out", *case, "-sensitivities", ",".join(FIELD)))
    direction = dict(zip(FIELD, np.random.default_rng(1).normal(size=len(FIELD)), strict=True))
    steps = np.array([0, 4e-3, 2e-3, 1e-3, 5e-4])
    moved = [{n: float(v * np.exp(h * direction[n])) for n, v in FIELD.items()} for h in steps]
    gas = reruns(case, [" ".join(given(values)) for values in moved])
    slope = sum(direction[name] * found[name] for name in FIELD)
    remainders = np.linalg.norm(gas - gas[0] - np.outer(steps, slope), axis=1)[1:]
    np.testing.assert_allclose(np.log2(remainders[:-1] / remainders[1:]), 2, atol=0.05)


def test_a_library_caller_moves_the_mesh():
    found, *gas = np.loadtxt(run(program("sensitivities"), ranks=2).stdout.splitlines())
    central = (gas[2] - gas[0]) / (2e-3 * 60)
    assert 60 * central[-1] > 0.1 * gas[1][-1]
    np.testing.assert_allclose(found, central, rtol=1e-3, atol=1e-5 * central[-1])


def test_a_restart_goes_on_with_the_derivatives_and_they_change_no_result(tmp_path):
    case = (*field(tmp_path, 2), "-scheme conservative", *given(FIELD))
    names = "-sensitivities matrix_permeability,well_a_pressure,gas_gravity"
    whole = simulate(tmp_path / "whole", *case, names)
    plain = simulate(tmp_path / "plain", *case, "-checkpoint_every 999")
    np.testing.assert_array_equal(whole.production, plain.production)
    simulate(tmp_path / "cut", *case, names, "-stop_after_steps 9", ranks=2)
    fewer = "-sensitivities well_a_pressure,matrix_permeability -restart"
    resumed = simulate(tmp_path / "cut", *case, fewer, tmp_path / "cut")
    assert resumed.summary["warning_codes"].count("sensitivity_dropped") == 1
    for name, found in derivatives(resumed).items():
        wanted = derivatives(whole)[name]
        np.testing.assert_allclose(found, wanted, rtol=0, atol=1e-4 * np.abs(wanted).max())
    assert "well_a_pressure" in refused(tmp_path / "plain", *case, fewer, tmp_path / "plain")
    assert not (simulate(tmp_path / "whole", *case).folder / "sensitivities.csv").exists()


def test_the_version_2_fixture_goes_on(tmp_path):
    fixture = DATA / "checkpoint" / "version2"
    case = ("-options_file", fixture / "case.opts")
    whole = derivatives(simulate(tmp_path / "whole", *case))
    resumed = derivatives(simulate(tmp_path / "on", *case, "-restart", fixture / "checkpoint.h5"))
    assert len(whole) == 2
    for name, found in resumed.items():
        np.testing.assert_allclose(found, whole[name], rtol=1e-5)


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        ("matrix_porosity,time_end", "time_end has no derivative"),
        ("well_a_box", "position"),
        ("klinkenberg_pressure", "is 0"),
        ("matrix_porosty", "did you mean matrix_porosity"),
        ("contrast -scheme multiscale", "multiscale"),
    ],
)
def test_an_option_without_a_derivative_is_refused(tmp_path, names, cause):
    assert cause in refused(tmp_path, *SMALL_2D, "-sensitivities", names)


def test_an_option_without_effect_is_named(tmp_path):
    case = (*field(tmp_path, 2), *given(FIELD), "-sensitivities contrast,thickness")
    summary = simulate(tmp_path / "out", *case).summary
    texts = dict(zip(summary["warnings"], summary["warning_codes"], strict=True))
    assert ["contrast" in text for text, code in texts.items() if "sensitivity" in code] == [True]


def test_python_reads_the_table_and_draws_the_tornado(tmp_path):
    names = ["matrix_permeability", "well_a_pressure", "initial_pressure"]
    results = simulate(tmp_path, *SMALL_2D, "-output_every 0 -sensitivities", ",".join(names))
    table = shaleflow.read(tmp_path).sensitivities
    assert list(table["well"][:2]) == ["a", "b"]
    np.testing.assert_allclose(table[names[1]], derivatives(results)[names[1]])
    total = draw_tornado(Run(tmp_path, UNITS["si"])).axes[0]
    slopes = table[names][-2:].sum() / results.summary["gas_produced"]
    ordered = slopes[slopes.abs().sort_values().index]
    assert [label.get_text() for label in total.get_yticklabels()] == list(ordered.index)
    widths = [bar.get_width() for bar in total.containers[1]]
    np.testing.assert_allclose(widths, 100 * np.log(1.1) * ordered, rtol=1e-6)
