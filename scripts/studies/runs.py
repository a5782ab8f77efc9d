"""What the studies share: running a shipped case, and printing a table."""

import json
import os
import shlex
import subprocess
from collections.abc import Iterable
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
OUT = Path(os.environ.get("SHALEFLOW_OUT", ROOT))
MPIEXEC = shlex.split(os.environ.get("MPIEXEC", "mpiexec"))


def simulate(case: str | Path, folder: Path, options: str = "", ranks: int = 1) -> dict[str, Any]:
    """Runs a shipped case, or an options file. Returns summary.json, and the output as "log"."""
    file = str(case) if isinstance(case, Path) else f"options/{case}.opts"
    command = [*MPIEXEC, "-n", str(ranks), str(OUT / "bin" / "shaleflow")]
    command += ["-options_file", file, "-output_every", "0"]
    command += [*shlex.split(options), "-output", str(folder)]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, errors="replace")
    if result.returncode:
        raise SystemExit(f"{shlex.join(command)}\n{result.stderr}")
    return dict(json.loads((folder / "summary.json").read_text()), log=result.stdout)


def unknowns(summary: dict[str, Any]) -> int:
    return int(summary["unknowns_matrix"] + summary["unknowns_fracture"])


def table(header: str, rows: Iterable[list[str]]) -> str:
    names = header.split("|")
    lines = [names, ["---"] * len(names), *(row + [""] * (len(names) - len(row)) for row in rows)]
    return "".join("| " + " | ".join(c.replace("|", "/") for c in line) + " |\n" for line in lines)
