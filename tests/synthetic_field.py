"""A few monthly histories that are multiples of one synthetic well, and their table."""

import functools
import json

import numpy as np
import synthetic_well as well
from harness import OUT, run

NAME = '-<b>"é" $x^{ &amp; <script>alert(1)'
WELL = """-initial_pressure 5000psi -temperature 150F -gas_gravity 0.6 -thickness 150ft
    -matrix_porosity 0.07 -water_saturation 0.3 -well_spacing 1000ft -flowing_pressure 1000psi
    -unstimulated_ratio 1e-6 -stimulated_share 0.999 -matrix_compressibility 0
    -fit matrix_permeability,half_length -fit_samples 6 -time_end 12yr""".split()
SIZE = "-lateral_length 6000ft -clusters 100".split()
MONEY = "-gas_price 3 -royalty 0.2 -gas_cost 0.4 -water_cost 5 -monthly_cost 30000".split()
TABLE = """well,group,Lateral Length (ft),clusters,well_main_tubing_diameter_in
-A 1H,north,6000,100,2.441
long,north,12000,200,
young,=south,3000,50,
oil,north,6000,100,
"""


@functools.cache
def daily():
    return well.produce(np.full(800, 1000))


def write_history(path, months, scale=1, first="2020-01", oil=0):
    """Water is 20 barrels per MMscf after a wet first half year."""
    starts = np.datetime64(first) + np.arange(months + 1)
    days = (starts.astype("datetime64[D]") - np.datetime64(first, "D")).astype(int)
    gas = scale * np.diff(np.append(0, np.cumsum(daily()))[days])
    lines = [
        f"{starts[m]}-01,{gas[m]:.0f},{gas[m] * (0.2 if m < 6 else 0.02):.2f},{gas[m] * oil:.0f}\n"
        for m in range(months)
    ]
    path.write_text("date,gas (Mscf),water (bbl),oil (bbl)\n" + "".join(lines))
    return path


def fit(folder, *options):
    done = run(OUT / "bin" / "shaleflow-fit", *WELL, *options, "-output", folder)
    summary = folder / ("field.json" if (folder / "wells.csv").exists() else "fit.json")
    return json.loads(summary.read_text()) | {"log": done.stdout + done.stderr}


def fit_field(folder, months=24):
    """Three gas wells, the youngest of them the shortest; an oil well; and a file that is none."""
    (folder / "in").mkdir(exist_ok=True)
    write_history(folder / "in" / "-A 1H.csv", months)
    write_history(folder / "in" / "long.csv", months, 2)
    write_history(folder / "in" / "young.csv", months - 12, 0.5, "2021-01")
    write_history(folder / "in" / "oil.csv", months, oil=3)
    (folder / "in" / "notes.txt").write_text("nothing here\n")
    (folder / "in" / "table.csv").write_text(TABLE)
    options = ["-history", folder / "in", "-well_table", folder / "in" / "table.csv"]
    return fit(folder / "out", *options, *MONEY)
