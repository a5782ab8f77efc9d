"""Rock zones that open at a time, and zones of many boxes."""

import numpy as np
import pytest
from simulation import SMALL_2D, refused, simulate, write_grid

DAY = 86400
ROCK = "-scheme conservative -matrix_permeability 1e-19 -fracture_aperture 1e-3 -output_every 0"
PATH = "-wells a -well_a_path 0,2,10,2"
LATE = "-rocks late -rock_late_box 4,6,0,4 -rock_late_opens 20day"


@pytest.fixture(scope="module")
def strip(tmp_path_factory):
    """One fracture across the middle of 10 by 4 m."""
    away = np.geomspace(0.02, 5, 12)
    x = np.concatenate([5 - away[::-1], [5], 5 + away])
    path = tmp_path_factory.mktemp("strip") / "strip.msh"
    return "-mesh", write_grid(path, x, np.linspace(0, 4, 5), fracture_at=5), ROCK


def gas_at(result, day):
    table = result.production
    (row,) = np.flatnonzero(np.isclose(table["time_s"], day * DAY, rtol=1e-9))
    return table["cumulative_mol"][row]


@pytest.mark.parametrize(
    "well, ranks",
    [
        (PATH, 1),
        (f"{PATH} -well_a_rate 1e-3 -well_a_pressure 5MPa", 2),
        ("-wells a -well_a_box 4,6,1,3", 1),
        (f"{PATH} -accuracy 2% -time_reports 5day", 1),
    ],
)
def test_a_fracture_that_opens_later_gives_the_same_gas_later(strip, tmp_path, well, ranks):
    early = simulate(tmp_path / "a", *strip, well, "-time_end 10day", ranks=ranks)
    late = simulate(tmp_path / "b", *strip, well, LATE, "-time_end 30day", ranks=ranks)
    assert gas_at(late, 20) < 1e-6 * gas_at(late, 30)
    tolerance = 0.02 if "accuracy" in well else 0.003
    assert gas_at(late, 30) == pytest.approx(gas_at(early, 10), rel=tolerance)
    assert late.summary["balance_error"] < 1e-6


def test_until_it_opens_the_rock_is_as_without_the_zone(strip, tmp_path):
    """A second fracturing lengthens the fracture and stimulates the rock of a flowing well."""
    case = *strip, PATH, "-time_end 30day -time_reports 20day -rock_tip_box 4,6,3,4"
    zones = "-rocks tip,near -rock_near_box 4.5,5.5,0,4 -rock_near_permeability 1e-17"
    never = simulate(
        tmp_path / "a", *case, "-rocks tip -rock_tip_kind fracture -rock_tip_permeability 1e-30"
    )
    always = simulate(tmp_path / "b", *case, zones, "-rock_tip_opens 0")
    again = simulate(tmp_path / "c", *case, zones, "-rock_tip_opens 20day -rock_near_opens 20day")
    assert gas_at(again, 20) == pytest.approx(gas_at(never, 20), rel=1e-6)
    assert 1.05 * gas_at(never, 30) < gas_at(again, 30) < gas_at(always, 30)
    assert again.summary["balance_error"] < 1e-6


@pytest.mark.parametrize("scheme", ["conservative", "imex"])
def test_restarts_before_at_and_after_an_opening_change_nothing(tmp_path, scheme):
    case = *SMALL_2D, f"-scheme {scheme} -time_steps 8 -time_end 4day -output_every 0"
    case += ("-rocks late -rock_late_box 0.3,1,0,1 -rock_late_opens 1.25day",)
    if scheme == "imex":  # Its one solve a step leaves CG's error, which depends on the basis.
        case += ("-pc_type cholesky -ksp_type preonly",)
    whole = simulate(tmp_path / "whole", *case)
    assert whole.production["time_s"][2] == pytest.approx(1.25 * DAY)
    for steps in 2, 3, 4:
        simulate(tmp_path / "parts", *case, f"-resume -stop_after_steps {steps}")
    parts = simulate(tmp_path / "parts", *case, "-resume", ranks=1 if scheme == "imex" else 3)
    for name in "time_s", "well_a_cumulative_mol", "well_b_cumulative_mol":
        assert parts.production[name] == pytest.approx(whole.production[name], rel=1e-6, abs=1e-6)
    message = refused(tmp_path / "parts", *case, "-resume -rock_late_opens 2day")
    assert "-rock_late_opens" in message


def test_a_table_of_boxes_is_those_zones(strip, tmp_path):
    (tmp_path / "boxes.csv").write_text("x0,x1 (cm),y0,y1\n4,500,0,2\n5,700,3,4\n")
    case = *strip, PATH, "-time_end 10day -rock_a_permeability 1e-17"
    table = simulate(tmp_path / "a", *case, "-rocks a -rock_a_boxes", tmp_path / "boxes.csv")
    two = "-rocks a,b -rock_a_box 4,5,0,2 -rock_b_box 5,7,3,4 -rock_b_permeability 1e-17"
    assert gas_at(table, 10) == pytest.approx(gas_at(simulate(tmp_path / "b", *case, two), 10))
    (tmp_path / "boxes.csv").write_text("x0,x1,y0,y1\n4,5,0,2\n50,70,3,4\n")
    assert "outside" in refused(tmp_path, *case, "-rocks a -rock_a_boxes", tmp_path / "boxes.csv")


@pytest.mark.parametrize("options", ["-rock_late_kind matrix", "-scheme steady"])
def test_an_opening_without_meaning_is_refused(strip, tmp_path, options):
    assert "-rock_late_opens" in refused(tmp_path, *strip, PATH, LATE, options)


def test_derivatives_hold_across_an_opening(strip, tmp_path):
    case = *strip, PATH, LATE, "-time_end 30day -time_steps 12 -fracture_permeability 1e-15"
    names = "-sensitivities fracture_permeability"
    slope = simulate(tmp_path, *case, names).table("sensitivities.csv")["fracture_permeability"]
    low, high = (
        gas_at(simulate(tmp_path, *case, f"-fracture_permeability {1e-15 * np.exp(h)}"), 30)
        for h in (-0.01, 0.01)
    )
    assert slope[-1] == pytest.approx((high - low) / 0.02, rel=1e-3)
