"""The benchmark's tables and plot, from the medians in its journal."""

import os
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from bench_cases import SOLVERS, Case
from bench_runs import Journal, Record, Result, command
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from runs import table

TUNED = "boomeramg_tuned"


def figure(value: float) -> str:
    return f"{value:.3g}" if value < 999 else f"{value:,.0f}"


def solver_with(kernel: str) -> str:
    """Whose runs time it. In ours, the coarse levels' small products count as MatMult too."""
    return TUNED if kernel == "MatMult" else "fast"


class Missing(Exception):
    """A figure that a ratio needs was not measured; the text says why."""


@dataclass
class Report:
    journal: Journal
    cases: dict[str, Case]
    ranks: list[int]

    def distance(self, case: Case, result: Result) -> float:
        """In produced gas, from the first solver of these that finished."""
        order = ["cholmod", "mumps", *SOLVERS]
        others = (self.journal.result(case, s, ranks) for s in order for ranks in self.ranks)
        reference = next(other for other in others if other.runs)["gas_produced"]
        return max(abs(run["gas_produced"] / reference - 1) for run in result.runs)

    def get(self, name: str, solver: str = "fast", ranks: int = 1) -> Result:
        if name not in self.cases:
            raise Missing("not run")
        case = self.cases[name]
        result = self.journal.result(case, solver, ranks)
        if result.problem:
            raise Missing(f"{SOLVERS[solver].title}: {result.problem}")
        if not self.distance(case, result) <= case.tolerance:
            raise Missing(f"{SOLVERS[solver].title}: another answer")
        return result

    def solver_row(self, case: Case, solver: str, ranks: int) -> list[str]:
        result = self.journal.result(case, solver, ranks)
        title = SOLVERS[solver].title
        if result.problem:
            return [title, str(ranks), result.problem]
        if case.changing and SOLVERS[solver].peer:
            title += f", lag {result.runs[0]['lag'] or 'adaptive'}"
        times = [run["solver_seconds"] for run in result.runs]
        distance = self.distance(case, result)
        return [
            title,
            str(ranks),
            figure(result["setup"]),
            figure(1e3 * result.median(lambda run: run["solve"] / run["linear_solves"])),
            f"{result['linear_iterations_mean']:.1f}",
            figure(result["solver_seconds"]),
            figure(result["total"]),
            f"{result['memory_peak_bytes'] / 1e6:,.0f}",
            f"{distance:.0e}" + ("" if distance <= case.tolerance else " **differs**"),
            f"{len(times)}: {(max(times) - min(times)) / result['solver_seconds']:.0%}",
        ]

    def tried(self, case: Case, ranks: int) -> list[str]:
        return [solver for solver in case.only if self.journal.runs(case, solver, ranks)]

    def case_section(self, case: Case) -> str:
        results = (self.journal.result(case, s, ranks) for s in case.only for ranks in self.ranks)
        sized = next((result for result in results if result.runs), None)
        size = f": {sized['unknowns']:,.0f} unknowns, {sized['steps']:.0f} steps" if sized else ""
        return f"## {case.title}{size}\n\n" + table(
            "Solver|Ranks|Set-up, s|Per solve, ms|Iterations|Set-up + solves, s|Whole run, s"
            "|Memory, MB|Gas differs by|Runs: range",
            (self.solver_row(case, s, n) for n in self.ranks for s in self.tried(case, n)),
        )

    def over(self, name: str, peer: str, key: str, ranks: int = 1) -> float:
        return self.get(name, "fast", ranks)[key] / self.get(name, peer, ranks)[key]

    def explicit_in_matmults(self, name: str) -> float:
        def ratio(run: Record) -> float:
            calls, seconds = run["events"]["MatMult"]
            return run["explicit"] / run["steps"] / (seconds / calls)

        return self.get(name, solver_with("MatMult")).median(ratio)

    def speedup(self, key: str) -> float:
        return self.get("large")[key] / self.get("large", ranks=2)[key]

    def growth(self, measure: Callable[[Record], float]) -> float:
        """Per unknown and times ten, since two refinements make about fifteen times as many."""
        small, large = self.get("short"), self.get("large")
        per_unknown = [r.median(measure) / r["unknowns"] for r in (small, large)]
        return 10 * per_unknown[1] / per_unknown[0]

    def ratios(self) -> list[list[str]]:
        rows = []

        def add(title: str, measure: Callable[..., float], *arguments: object) -> None:
            try:
                rows.append([title, figure(measure(*arguments))])
            except Missing as why:
                if not str(why).endswith("not run"):
                    rows.append([title, f"no ratio: {why}"])

        def per_step(run: Record) -> float:
            return (run["solve"] + run["explicit"]) / run["steps"]

        def kilobytes() -> float:
            return self.get("large").median(lambda r: r["memory_peak_bytes"] / r["unknowns"]) / 1e3

        time, memory = "solver_seconds", "memory_peak_bytes"
        for name, case in self.cases.items():
            for ranks in self.ranks:
                title = f"Set-up + solves over tuned BoomerAMG: {case.title}, {ranks} rank(s)"
                add(title, self.over, name, TUNED, time, ranks)
        add("Set-up + solves over CHOLMOD in 3D", self.over, "network3d", "cholmod", time)
        add("Memory over CHOLMOD's in 3D", self.over, "network3d", "cholmod", memory)
        add("Set-up over tuned BoomerAMG's in 2D", self.over, "large", TUNED, "setup")
        add("Set-up over tuned BoomerAMG's in 3D", self.over, "network3d", TUNED, "setup")
        for name in ("test2b", "large", "network3d"):
            title = self.cases[name].title if name in self.cases else ""
            add(f"Explicit part in MatMults: {title}", self.explicit_in_matmults, name)
        add("Speed-up of the set-up on two ranks", self.speedup, "setup")
        add("Speed-up of the solves on two ranks", self.speedup, "solve")
        add("Time per step at ten times the unknowns", self.growth, per_step)
        add("Memory at ten times the unknowns", self.growth, lambda run: run[memory])
        add("kB an unknown in 2D", kilobytes)
        return rows

    def kernel_rows(self, case: Case, ranks: int) -> Iterable[list[str]]:
        result = self.journal.result(case, "fast", ranks)
        sizes = self.journal.find(kind="bytes", command=command(case, "fast"), ranks=ranks)
        limits = self.journal.find(kind="bandwidth", ranks=ranks)
        if result.problem or not sizes or not limits:
            return
        limit = max(limits[0]["read"], limits[0]["triad"])
        for kernel, size in sorted(sizes[0]["bytes"].items()):
            runs = self.journal.result(case, solver_with(kernel), ranks).runs
            events = [run["events"][kernel] for run in runs if kernel in run["events"]]
            if not events or not size:
                continue
            each = sorted(seconds / calls for calls, seconds in events)[len(events) // 2]
            speeds = [figure(1e3 * each), figure(size / each / 1e9), f"{size / each / limit:.0%}"]
            yield [case.title, str(ranks), kernel, figure(size / 1e6), *speeds]

    def machine(self) -> str:
        info = Path("/proc/cpuinfo")
        model = re.search(r"model name\s*: (.*)", info.read_text() if info.exists() else "")
        runs = self.journal.find(kind="run", problem="")
        versions = ", ".join(f"{k} {v}" for k, v in runs[0]["versions"].items()) if runs else ""
        text = (
            f"{model[1] if model else 'Unknown processor'}, {os.cpu_count()} cores. {versions}.\n"
        )
        for record in self.journal.find(kind="bandwidth"):
            text += (
                f"Memory bandwidth on {record['ranks']} rank(s): {record['read'] / 1e9:.1f} GB/s"
            )
            text += f" reading, {record['triad'] / 1e9:.1f} GB/s in a triad.\n"
        if len({run["build"] for run in runs}) > 1:
            text += "**The runs come from more than one build.**\n"
        return text

    def markdown(self) -> str:
        kernels = [
            r for c in self.cases.values() for n in self.ranks for r in self.kernel_rows(c, n)
        ]
        sections = [
            "# Benchmark\n\n" + self.machine() + "\nFigures are medians of interleaved runs.\n",
            "## The fast preset in ratios\n\n" + table("What|Measured", self.ratios()),
            *(self.case_section(case) for case in self.cases.values()),
            "## Kernels\n\nBytes are the least that a call must move. A kernel whose data stay in "
            "the cache can exceed 100 %.\n\n"
            + table("Case|Ranks|Kernel|MB a call|ms a call|GB/s|Share of bandwidth", kernels),
            "![Set-up and solves](bench.png)\n",
        ]
        return "\n".join(sections)

    def draw_panel(self, axes: Axes, case: Case, ranks: int) -> None:
        solvers = self.tried(case, ranks) or list(case.only)
        results = [self.journal.result(case, solver, ranks) for solver in solvers]
        times = sorted(result["solver_seconds"] for result in results if result.runs)
        # A solver that is far behind is cut off, so that the others can be told apart.
        width = min(times[-1], 5 * times[len(times) // 3]) if times else 1
        for row, result in enumerate(results):
            if result.problem:
                axes.text(0, row, " " + result.problem.split(":")[0], va="center", color="0.4")
                continue
            total = result["solver_seconds"]
            shown = min(total, width)
            setup = shown * result["setup"] / total
            axes.barh(row, setup, color="#e69f00", label="set-up")
            axes.barh(row, shown - setup, left=setup, color="#0072b2", label="solves")
            axes.text(shown, row, f" {'→ ' * (total > width)}{figure(total)}", va="center")
        axes.set_yticks(range(len(results)), [SOLVERS[solver].title for solver in solvers])
        axes.set(xlim=(0, 1.2 * width), ylim=(len(results) - 0.5, -0.5), xlabel="seconds")
        axes.set_title(f"{case.title}, {ranks} rank{'s' * (ranks > 1)}", fontsize=10)

    def draw(self, path: Path) -> None:
        cases = [case for case in self.cases.values() if len(case.only) > 1]
        rows = max(len(self.tried(case, self.ranks[0])) for case in cases)
        size = (5 * len(self.ranks), 0.4 + (0.8 + 0.22 * rows) * len(cases))
        picture = Figure(size, layout="constrained")
        grid = picture.subplots(len(cases), len(self.ranks), squeeze=False)
        legend: dict[str, Artist] = {}
        for row, case in zip(grid, cases, strict=True):
            for axes, ranks in zip(row, self.ranks, strict=True):
                self.draw_panel(axes, case, ranks)
                handles, labels = axes.get_legend_handles_labels()
                legend.update(zip(labels, handles, strict=True))
        picture.legend(handles=list(legend.values()), loc="outside lower center", ncols=2)
        picture.suptitle("Time in the linear solver", x=0.01, ha="left")
        picture.savefig(path, dpi=80)
