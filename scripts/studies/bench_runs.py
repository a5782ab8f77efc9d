"""Single runs of the benchmark, and the journal that lets an interrupted one go on."""

import hashlib
import json
import os
import re
import shlex
import shutil
import signal
import statistics
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bench_cases import OPTIONS, SOLVERS, Case
from runs import MPIEXEC, OUT

ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    **os.environ,
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
}
Record = dict[str, Any]


def launch(command: list[str], ranks: int, cap: float) -> tuple[str, str]:
    """Run under mpiexec. Returns what it printed, and why it gave no result, or ""."""
    with subprocess.Popen(
        [*MPIEXEC, "-n", str(ranks), *command],
        cwd=OPTIONS,
        env=ENVIRONMENT,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        start_new_session=True,
    ) as process:
        try:
            text = process.communicate(timeout=cap)[0]
        except (subprocess.TimeoutExpired, KeyboardInterrupt) as stop:
            os.killpg(process.pid, signal.SIGTERM)  # mpiexec then ends its ranks
            process.communicate()
            if isinstance(stop, KeyboardInterrupt):
                raise
            return "", f"over {cap:g} s"
    if process.returncode == 0:
        return text, ""
    error = re.search(r": error: (.*)", text)
    cause = error[1] if error else f"exit status {process.returncode}"
    if re.search(r"Unable to find requested PC|Could not locate solver|MatSolverType", cause):
        return text, "not in this PETSc"
    return text, f"fails: {cause[:120]}"


def read_events(log: str) -> dict[str, list[float]]:
    """The calls and the seconds of each event in -log_view, summed over its stages."""
    events: dict[str, list[float]] = {}
    rows = re.findall(r"^(MatMult|TwoGrid\w+|Shale\w+) +(\d+) +\S+ +(\S+e[-+]\d+) ", log, re.M)
    for name, calls, seconds in rows:
        total = events.setdefault(name, [0, 0])
        total[0] += int(calls)
        total[1] += float(seconds)
    return events


def read_bytes(view: str) -> dict[str, float]:
    """The least that one call of each kernel must move, from -ksp_view."""
    sizes = {
        name: float(size)
        for line in re.findall(r"bytes per call: (.*)", view)
        for name, size in re.findall(r"(\w+) (\d+)", line)
    }
    matrices = re.findall(r"rows=(\d+).*\n\s*total: nonzeros=(\d+)", view)
    if matrices:
        rows, entries = max((int(rows), int(entries)) for rows, entries in matrices)
        sizes["MatMult"] = 12 * entries + 20 * rows
    return sizes


def build_identity() -> str:
    digest = hashlib.sha256()
    for library in sorted((OUT / "lib").glob("*.so")):
        digest.update(library.read_bytes())
    return digest.hexdigest()[:12]


@dataclass
class Result:
    """The repeated runs of one solver on one case and rank count, at its best lag."""

    runs: list[Record]
    problem: str = ""

    def median(self, figure: Callable[[Record], float]) -> float:
        return statistics.median(map(figure, self.runs))

    def __getitem__(self, key: str) -> float:
        return self.median(lambda run: run[key])


class Journal:
    """A line of JSON for each finished run. Runs are found by their command, so a changed case
    never takes another's timings."""

    def __init__(self, folder: Path, cap: float) -> None:
        self.folder, self.cap = folder.resolve(), cap
        self.path = self.folder / "runs.jsonl"
        self.folder.mkdir(parents=True, exist_ok=True)
        lines = self.path.read_text().splitlines() if self.path.exists() else []
        self.records: list[Record] = [json.loads(line) for line in lines]

    def save(self) -> None:
        draft = self.path.with_suffix(".part")
        draft.write_text("".join(json.dumps(record) + "\n" for record in self.records))
        draft.replace(self.path)

    def add(self, record: Record) -> Record:
        self.records.append(record)
        self.save()
        return record

    def find(self, **wanted: object) -> list[Record]:
        return [r for r in self.records if all(r.get(k) == v for k, v in wanted.items())]

    def runs(self, case: Case, solver: str, ranks: int, **wanted: object) -> list[Record]:
        return self.find(kind="run", command=command(case, solver), ranks=ranks, **wanted)

    def result(self, case: Case, solver: str, ranks: int) -> Result:
        runs = self.runs(case, solver, ranks)
        if SOLVERS[solver].serial and ranks > 1:
            return Result([], "one rank only")
        first = {run["lag"]: run for run in reversed(runs) if not run["problem"]}
        if not first:
            return Result([], runs[0]["problem"] if runs else "not run")
        lag = min(first, key=lambda lag: first[lag]["solver_seconds"])
        return Result([run for run in runs if run["lag"] == lag and not run["problem"]])

    def simulate(self, words: list[str], ranks: int, cap: float) -> tuple[str, str, Record]:
        output = self.folder / "scratch"
        shutil.rmtree(output, ignore_errors=True)
        words = [str(OUT / "bin/shaleflow"), *words, "-output", str(output), "-output_every", "0"]
        text, problem = launch(words, ranks, cap)
        summary = {} if problem else json.loads((output / "summary.json").read_text())
        shutil.rmtree(output, ignore_errors=True)
        return text, problem, summary

    def time(self, case: Case, solver: str, ranks: int, lag: int, cap: float) -> Record:
        words = command(case, solver)
        lagging = ["-preconditioner_lag", str(lag)] if lag else []
        text, problem, summary = self.simulate([*words, *lagging, "-log_view"], ranks, cap)
        record: Record = {"kind": "run", "command": words, "solver": solver, "ranks": ranks}
        record |= {"lag": lag, "problem": problem, "build": build_identity()}
        if not problem:
            seconds = summary["seconds"]
            record |= {key: summary[key] for key in SUMMARY_KEYS} | seconds
            record["solver_seconds"] = seconds["setup"] + seconds["solve"]
            record["unknowns"] = summary["unknowns_matrix"] + summary["unknowns_fracture"]
            record["events"] = read_events(text)
        return self.add(record)

    def measure_bytes(self, case: Case, ranks: int) -> None:
        """In a run of its own, since viewing the solver takes time."""
        words = command(case, "fast")
        if self.find(kind="bytes", command=words, ranks=ranks):
            return
        text, _, _ = self.simulate([*words, "-ksp_view", "-stop_after_steps", "1"], ranks, self.cap)
        record = {"kind": "bytes", "command": words, "solver": "fast", "ranks": ranks}
        self.add(record | {"bytes": read_bytes(text)})

    def measure_bandwidth(self, ranks: int) -> None:
        if self.find(kind="bandwidth", ranks=ranks):
            return
        text, problem = launch([str(OUT / "build/bandwidth")], ranks, 120)
        if problem:
            raise SystemExit(f"bench: error: the bandwidth program: {problem}\n{text}")
        self.add({"kind": "bandwidth", "ranks": ranks} | json.loads(text[text.index("{") :]))


SUMMARY_KEYS = """steps linear_solves linear_iterations_mean memory_peak_bytes gas_produced
    versions""".split()


def command(case: Case, solver: str) -> list[str]:
    """Only the preconditioner differs: ordering, tolerance, norm and guess are the simulator's."""
    own = case.own.get(solver, "")
    return case.words() + shlex.split(f"{SOLVERS[solver].options} {own}")
