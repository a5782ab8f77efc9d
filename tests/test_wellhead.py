"""Wellhead pressure as a control, and the critical rate for liquid loading."""

import numpy as np
import pytest
from harness import program, run
from simulation import refused, simulate, words, write_grid
from test_sensitivities import compare, given

PSI, INCH, MSCF = 6894.757293168361, 0.0254, 1195.29


@pytest.mark.parametrize(("psia", "inches"), [(100, 1.995), (1200, 2.441)])
def test_critical_rates_are_those_of_the_published_field_formulas(psia, inches):
    """v = k (sigma (67 - rho_g))^(1/4) / rho_g^(1/2) in ft/s, with k = 1.92 for Turner and 1.59 for
    Coleman, and q = 3060 p v A / (T Z) in Mscf/d. The two k are rounded: 1.2 * 1.59 is 1.908."""
    rankine = 580
    command = program("critical_rate"), 0.6, rankine / 1.8, psia * PSI, inches * INCH
    z, *rates = np.array(run(*command).stdout.split(), dtype=float)
    density = 2.7 * 0.6 * psia / (rankine * z)
    speeds = np.array([1.92, 1.59]) * (60 * (67 - density)) ** 0.25 / density**0.5
    published = 3060 * psia * speeds * np.pi / 4 * (inches / 12) ** 2 / (rankine * z)
    np.testing.assert_allclose(np.array(rates) * 86400 / MSCF, published, rtol=0.01)


WELL = {
    "well_a_head_pressure": 2e6,
    "well_a_depth": 2500,
    "well_a_casing_diameter": 0.05,
    "well_a_water_ratio": 2e-6,
    "matrix_permeability": 2e-18,
    "gas_gravity": 0.6,
}
TUBINGS = "-well_a_tubing_diameter 0.03,0.02 -well_a_tubing_from 100day,300day"


def reservoir(folder):
    axis = np.array([0, 60, 85, 95, 100, 105, 115, 140, 200.0])
    mesh = write_grid(folder / "rock.msh", axis, np.linspace(0, 400, 5), fracture_at=100)
    rock = "-thickness 50 -fracture_aperture 3mm -fracture_permeability 20D -matrix_porosity 0.06"
    well = "-wells a -well_a_point 100,200 -time_end 500day -time_steps 20 -output_every 0"
    return words("-mesh", mesh, rock, well, TUBINGS, "-temperature 360 -scheme conservative")


def taken_down(folder, case, production, heads):
    """The bottom-hole pressures of a history with these measured rates and wellhead pressures."""
    starts = [0, *production["time_s"][:-1]]
    rows = zip(starts, production["rate_mol_per_s"], heads + 0 * production["time_s"], strict=True)
    text = "".join(f"{time},{rate},{head}\n" for time, rate, head in rows)
    (folder / "measured.csv").write_text("time (s),rate (mol/s),wellhead pressure (Pa)\n" + text)
    options = words(*case, "-schedule_control wellhead -schedule", folder / "measured.csv")
    return np.loadtxt(run(program("well_controls"), *options, ranks=1).stdout.splitlines())[:, 2]


@pytest.mark.parametrize("scheme", ["conservative", "imex"])
def test_friction_follows_the_simulated_rate_within_each_step(tmp_path, scheme):
    case = (*reservoir(tmp_path), *given(WELL), "-well_a_water_ratio 0 -scheme", scheme)
    production = simulate(tmp_path / "out", *case).production
    pressure = production["well_a_pressure_pa"]
    np.testing.assert_allclose(pressure, taken_down(tmp_path, case, production, 2e6), rtol=1e-6)
    assert pressure[0] > 1.2 * pressure[3] and pressure[4] > 1.2 * pressure[3]


def test_a_rate_has_its_limit_at_the_wellhead_also_across_a_restart(tmp_path):
    case = (*reservoir(tmp_path), *given(WELL), "-well_a_rate 8 -time_tolerance 0.2 -time_steps 0")
    whole = simulate(tmp_path / "whole", *case).production
    held, needed = whole["rate_mol_per_s"] == 8, taken_down(tmp_path, case, whole, 2e6)
    assert held[0] and not held[-1] and whole["rate_mol_per_s"].max() == 8
    assert np.all(whole["well_a_pressure_pa"][held] >= needed[held])
    np.testing.assert_allclose(whole["well_a_pressure_pa"][~held], needed[~held], rtol=1e-6)
    simulate(tmp_path / "cut", *case, "-stop_after_steps", len(whole) - 5)
    resumed = simulate(tmp_path / "cut", *case, "-resume").production
    np.testing.assert_allclose(resumed["cumulative_mol"], whole["cumulative_mol"], rtol=1e-7)


def test_derivatives_hold_under_a_wellhead_pressure(tmp_path):
    compare(
        tmp_path,
        (*reservoir(tmp_path), "-well_a_rate 12 -well_a_tubing_length 2000"),
        WELL,
        ranks=2,
    )


def test_a_wet_well_warns_of_loading_and_never_takes_gas_back(tmp_path):
    (tmp_path / "rows.csv").write_text("time (day),wellhead pressure (MPa)\n0,2\n2000,16\n2200,1\n")
    late = "-time_end 2400day -time_steps 24 -well_a_water_ratio 100bbl/MMscf -schedule"
    case = (*reservoir(tmp_path), *given(WELL), "-matrix_permeability 1e-19", late)
    results = simulate(tmp_path / "out", *case, tmp_path / "rows.csv", "-schedule_control wellhead")
    rates = results.production["rate_mol_per_s"]
    assert np.all(rates[:20] > 0) and np.all(rates[20:22] == 0) and rates[22] > rates[19]
    assert "liquid_loading" in results.summary["warning_codes"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-well_a_depth none", "-well_a_depth"),
        ("-well_a_head_pressure 19MPa", "cannot produce"),
        ("-well_a_tubing_from 5day", "a time for each"),
        ("-well_a_rate -1 -well_a_pressure 30MPa", "only wells that produce"),
    ],
)
def test_an_impossible_wellhead_control_is_refused(tmp_path, options, cause):
    assert cause in refused(tmp_path / "out", *reservoir(tmp_path), *given(WELL), options)
