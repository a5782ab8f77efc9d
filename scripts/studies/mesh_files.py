"""Take every Gmsh file in a folder, unedited, to a finished simulation on one and on two ranks.

A well drains one fracture element for a day. A mesh of quadrilaterals must be refused.
"""

import argparse
import json
import math
import shlex
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import h5py
from runs import ROOT


class Refusal(Exception):
    pass


def simulate(command: list[str], mesh: Path, options: str, output: Path) -> dict[str, Any]:
    case = f"-contrast 1e6 -time_end 1day -time_steps 5 -scheme conservative {options}".split()
    arguments = [*command, *case, "-mesh", str(mesh), "-output", str(output)]
    result = subprocess.run(arguments, capture_output=True, text=True, errors="replace")
    if result.returncode:
        raise Refusal(result.stderr.strip())
    return dict(json.loads((output / "summary.json").read_text()))


def well_on_fracture(output: Path) -> str:
    with h5py.File(output / "fields" / "mesh.h5") as file:
        if "fractures/cells" not in file or not len(file["fractures/cells"]):
            raise Refusal("no fractures were found")
        cell = file["fractures/cells"][0]
        corners = file["fractures/coordinates"][:][cell, : len(cell)]
    margin = 0.01 * (corners.max(0) - corners.min(0)).max()
    box = ",".join(f"{axis.min() - margin},{axis.max() + margin}" for axis in corners.T)
    return f"-wells a -well_a_pressure 5MPa -well_a_box {box}"


def study(program: str, mpiexec: list[str], mesh: Path, work: Path) -> tuple[bool, str]:
    try:
        simulate([program], mesh, "", work / "sealed")
        well = well_on_fracture(work / "sealed")
        one = simulate([program], mesh, well, work / "one")
        two = simulate([*mpiexec, "-n", "2", program], mesh, well, work / "two")
    except Refusal as refusal:
        return "is a quadrilateral" in str(refusal), str(refusal)
    gas = one["gas_produced"]
    return gas > 0 and math.isclose(gas, two["gas_produced"], rel_tol=1e-6), (
        f"{one['dimension']}D, {one['unknowns_matrix']} + {one['unknowns_fracture']} unknowns, "
        f"fracture measure {one['fracture_measure']:.6g}, {one['linear_iterations_mean']:.1f} "
        f"iterations, {gas:.8g} mol ({two['gas_produced']:.8g} on two ranks)"
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--program", default=str(ROOT / "bin" / "shaleflow"))
    parser.add_argument("--mpiexec", default="mpiexec", type=shlex.split)
    arguments = parser.parse_args()
    meshes = sorted(arguments.folder.rglob("*.msh"))
    if not meshes:
        parser.error(f"there is no .msh file under {arguments.folder}")
    failures = 0
    for mesh in meshes:
        with tempfile.TemporaryDirectory() as work:
            passed, outcome = study(arguments.program, arguments.mpiexec, mesh, Path(work))
        failures += not passed
        print(f"{'ok' if passed else 'FAILED':6} {mesh.name}: {outcome}", flush=True)
    return 1 if failures else 0


if __name__ == "__main__":
    raise SystemExit(main())
