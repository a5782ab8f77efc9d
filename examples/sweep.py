"""How the tutorial's forecast depends on the matrix permeability.

Usage: python examples/sweep.py [FOLDER]   (writes sweep.csv and sweep.png; default out/sweep)
"""

import sys
from pathlib import Path

import pandas as pd
import shaleflow
from matplotlib.figure import Figure

EXAMPLES = Path(__file__).parent
YEAR = 365.25 * 86400

folder = Path(sys.argv[1] if len(sys.argv) > 1 else "out/sweep")
folder.mkdir(parents=True, exist_ok=True)
mesh = folder / "field.msh"
shaleflow.mesh(
    mesh,
    fractures=EXAMPLES / "traces.csv",
    domain=[0, 2000, 0, 1200],
    size=60,
    size_fracture=15,
    set_hydraulic_size=4,
)

figure = Figure((6.5, 4), layout="constrained")
axes = figure.add_subplot(xlabel="time (years)", ylabel="cumulative gas (MMscf)")
rows = []
for nanodarcy in (30, 100, 300):
    production = shaleflow.run(
        EXAMPLES / "forecast.opts", mesh=mesh, matrix_permeability=f"{nanodarcy}nD"
    ).production
    gas = production["cumulative_mscf"] / 1000
    axes.plot(production["time_s"] / YEAR, gas, label=f"{nanodarcy} nD")
    rows.append({"permeability_nd": nanodarcy, "ultimate_mmscf": gas.iloc[-1]})

table = pd.DataFrame(rows)
table.to_csv(folder / "sweep.csv", index=False)
print(table.to_string(index=False))
axes.legend(title="matrix permeability")
figure.savefig(folder / "sweep.png", dpi=130)
