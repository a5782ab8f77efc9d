"""Wellhead pressure as a control, and the critical rate for liquid loading."""

import numpy as np
import pytest
from harness import program, run

PSI, INCH, MSCF = 6894.757293168361, 0.0254, 1195.29


@pytest.mark.parametrize(("psia", "inches"), [(100, 1.995), (400, 1.995), (1200, 2.441)])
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
