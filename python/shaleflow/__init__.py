"""Run shaleflow's programs and read their results. The programs are looked for on PATH.

result = shaleflow.run("case.opts", well_main_pressure="800psi", ranks=2)
result.summary["gas_produced"]
result.production.plot(x="time_s", y="rate_mscf_per_day")
"""

from shaleflow.errors import Error, ResultWarning
from shaleflow.programs import mesh, run
from shaleflow.results import Results, read

__all__ = ["Error", "ResultWarning", "Results", "mesh", "read", "run"]
