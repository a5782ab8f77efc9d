"""Fit each history in a folder, and compare the wells.

Usage: python examples/fit_wells.py HISTORIES [FOLDER [OPTIONS_FILE]]
Writes report.html and compared.csv into FOLDER, by default out/wells. The options file holds what
the histories do not say themselves, such as the initial pressure.
"""

import sys
from pathlib import Path

import pandas as pd
import shaleflow

NANODARCY = 9.869233e-22

if len(sys.argv) < 2:
    sys.exit(__doc__)
folder = Path(sys.argv[2] if len(sys.argv) > 2 else "out/wells")
options_file = sys.argv[3] if len(sys.argv) > 3 else None
try:
    fits = shaleflow.fit_folder(sys.argv[1], options_file=options_file, output=folder)
except shaleflow.Error as error:
    sys.exit(f"fit_wells.py: error: {error}")

table = pd.DataFrame(
    {
        "well": well.summary["well"],
        "permeability_nd": well.parameters["p50"]["matrix_permeability"] / NANODARCY,
        **{
            f"{p}_mmscf": well.summary["ultimate"][f"{p}_mscf"] / 1000
            for p in ("p90", "p50", "p10")
        },
    }
    for well in fits.wells.values()
).sort_values("p50_mmscf", ascending=False)
table.to_csv(folder / "compared.csv", index=False)
print(table.round().to_string(index=False))
print("Wrote", fits.report("field"))
