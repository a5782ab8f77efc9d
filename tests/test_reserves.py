"""Economics and Arps segments of given production, against closed forms."""

import json

import numpy as np
import pytest
from harness import program, refusal, run
from pytest import approx

YEAR = 365.25
RESERVES = program("reserves")


@pytest.fixture
def value(tmp_path):
    def of(days, gas, options=""):
        np.savetxt(tmp_path / "rows", np.column_stack([days[1:], gas]))
        return json.loads(run(RESERVES, "-history", "rows", *options.split(), cwd=tmp_path).stdout)

    return of


def arps_gas(segments, days):
    """The cumulative gas of segments at the days, by the textbook's formulas."""
    total = np.zeros(len(days))
    for s in segments:
        t = np.clip(days, s["start_day"], s["end_day"]) - s["start_day"]
        qi, d, b = s["qi_mscf_per_day"], s["di_nominal_per_year"] / YEAR, s["b"]
        if d == 0:
            total += qi * t
        elif b in (0, 1):
            total += qi / d * (np.log(1 + d * t) if b else 1 - np.exp(-d * t))
        else:
            total += qi / d / (1 - b) * (1 - (1 + b * d * t) ** (1 - 1 / b))
    return total


@pytest.mark.parametrize("rate, start", [(0.1, 0), (0.25, 2.3), (0, 1)])
def test_an_exponential_decline_has_the_closed_form_limit_and_value(value, rate, start):
    days, first, decline = np.arange(0, 30 * YEAR, 2), 5000 * YEAR, 0.3
    gas = -np.diff(first / decline * np.exp(-decline * days / YEAR))
    costs = "-royalty 20% -gas_cost 0.5 -water_cost 4 -water_ratio 25 -monthly_cost 9000"
    options = f"-gas_price 3 {costs} -well_cost 1e6 -discount_rate {rate} -fit_from {start}yr"
    found = value(days, gas, options)
    margin, fixed = 0.8 * 3 - 0.5 - 4 * 25 / 1000, 12 * 9000
    income, k = margin * first * np.exp(-decline * start), np.log(1 + rate)
    life = np.log(income / fixed) / decline
    annuity = (1 - np.exp(-k * life)) / k if rate else life
    npv = income * (1 - np.exp(-(decline + k) * life)) / (decline + k) - fixed * annuity - 1e6
    assert found["end_day"] == approx((start + life) * YEAR, abs=2)
    assert found["npv"] == approx(npv, rel=1e-5)


def test_a_well_outlasts_a_loss_only_if_it_earns_it_back(value):
    days, costs = np.arange(6) * YEAR, "-gas_price 1 -monthly_cost 100"
    assert value(days, [5000, 0, 2500, 1100, 0], costs)["end_day"] == approx(3 * YEAR)
    assert value(days, [5000, 0, 2300, 1100, 0], costs)["end_day"] == approx(YEAR)
    limit = f"{costs} -economic_limit 8Mscf/d"
    assert value(days, [5000, 0, 3000, 2000, 0], limit)["end_day"] == approx(3 * YEAR)
    closed = value(days, [1000] * 5, costs)
    assert (closed["end_day"], closed["npv"]) == (0, 0)


@pytest.mark.parametrize(
    "table, more",
    [
        ("date,price\n2019-06-01,2\n2021-01-01,4.5\n", ""),
        ("year;oil price;gas price ($/Mcf)\n2021;70;4,5\n2020;60;2\n", ""),
        ("day,Henry Hub\n0,$2.00\n100,\n366,$4.50\n", ""),
        ("month,price ($/MMBtu)\nJan 2020,1.6\nJan 2021,3.6\n", "-heat_content 1.25"),
        ("date,price per MMscf\n2020-01-01,2000\n2021-01-01,4500\n", ""),
    ],
)
def test_prices_change_within_a_row(value, tmp_path, table, more):
    (tmp_path / "prices.csv").write_text(table)
    found = value(np.array([0, 1000]), [1000], f"-gas_price prices.csv -discount_rate 0 {more}")
    assert found["npv"] == approx(366 * 2 + 634 * 4.5)


@pytest.mark.parametrize(
    "table, words",
    [
        ("date,price ($/MMBtu)\n2020-01-01,2\n", "-heat_content"),
        ("date,price ($/bbl)\n2020-01-01,2\n", "per 'bbl'"),
        ("date,low price,high price\n2020-01-01,2,3\n", "-gas_price_columns price="),
        ("date,price\n2020-01-01,2\n2020-01-01,3\n", "repeats"),
        ("time,price\n0,2\n12,3\n", "no unit"),
    ],
)
def test_doubtful_prices_are_refused(tmp_path, table, words):
    (tmp_path / "prices.csv").write_text(table)
    assert words in refusal(RESERVES, "-gas_price", tmp_path / "prices.csv")


def test_one_hyperbolic_is_found_again(value):
    true = dict(start_day=0, end_day=20 * YEAR, qi_mscf_per_day=9e3, di_nominal_per_year=2, b=1.3)
    days = np.linspace(0, 20 * YEAR, 241)
    assert value(days, np.diff(arps_gas([true], days)))["segments"] == [approx(true, rel=1e-3)]


def test_segments_follow_any_forecast(value):
    random, days = np.random.default_rng(5), np.linspace(0, 30 * YEAR, 361)
    for _ in range(8):
        month = np.arange(360)
        gas = (1 + month / random.uniform(2, 40)) ** -random.uniform(0.3, 2)
        gas *= np.exp(-month / random.uniform(100, 2000))
        gas[: random.integers(12)] = 1  # a plateau
        gas[random.integers(360) :] *= random.uniform(1, 1.5)  # a compressor
        gas[random.integers(200) :][: random.integers(4)] = 0  # a shut-in
        gas[random.integers(200, 400) :] = 0
        segments = value(days, gas)["segments"]
        assert arps_gas(segments, days[1:]) == approx(np.cumsum(gas), rel=0.0051)
        assert max(s["qi_mscf_per_day"] for s in segments) < 1.6 * gas.max() / days[1]
        assert len(segments) <= 12 and all(0 <= s["b"] <= 2 for s in segments)
