"""Run shaleflow's programs and read their results. The programs are looked for on PATH.

result = shaleflow.run("case.opts", well_main_pressure="800psi", ranks=2)
result.summary["gas_produced"]
result.production.plot(x="time_s", y="rate_mscf_per_day")

shaleflow.fit("well.xlsx", time_end="30yr").summary["ultimate"]["p50_mscf"]
"""

from shaleflow.errors import Error, ResultWarning
from shaleflow.programs import fit, fit_folder, mesh, plan, run
from shaleflow.results import Fit, Fits, Plan, Results, read, read_fit, read_fits, read_plan

__all__ = [
    "Error",
    "Fit",
    "Fits",
    "Plan",
    "ResultWarning",
    "Results",
    "fit",
    "fit_folder",
    "mesh",
    "plan",
    "read",
    "read_fit",
    "read_fits",
    "read_plan",
    "run",
]
