"""Repeat the study of arXiv 2411.17903, and write its tables and figures beside the published ones.

An interrupted study goes on where it stopped. The exit status says whether every check is met.
"""

import argparse
from pathlib import Path

import paper_tables as tables
from paper_figures import draw_all
from paper_runs import CONTRASTS, GRIDS, ROOT, Study


def write_report(study: Study, checks: list[tables.Check]) -> Path:
    sections = {
        "Checks, at contrast 1e9 on the 10 × 10 grid": tables.checks_table(checks),
        **{f"Iterations, {n} × {n} grid": tables.iteration_table(study, n) for n in GRIDS},
        "Picard iterations in all": tables.picard_table(study),
        "Final L2 distance of the linearly implicit scheme from Picard, %": tables.error_table(
            study
        ),
    }
    draw_all(study, study.folder)
    text = "# The paper's study\n\nPublished figures are in brackets. "
    if not study.full:
        text += "Our iteration tables hold the first step's count, with the banded eigensolver. "
    text += f"{len(study.seconds)} runs took {sum(study.seconds.values()) / 60:.0f} core-minutes.\n"
    text += "".join(f"\n## {title}\n\n{table}" for title, table in sections.items())
    text += "\n## Figures\n\n"
    text += "".join(f"![{p.stem}]({p.name})\n" for p in sorted(study.folder.glob("paper_*.png")))
    (study.folder / "report.md").write_text(text, encoding="utf-8")
    return study.folder / "report.md"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=ROOT / "bin" / "shaleflow")
    parser.add_argument("--output", type=Path, default=ROOT / "out" / "paper")
    parser.add_argument("--mpiexec", default="mpiexec")
    parser.add_argument("--checks-only", action="store_true", help="skip the tables and figures")
    parser.add_argument(
        "--full",
        action="store_true",
        help="ten steps and SLEPc for every entry, not only the checks",
    )
    parser.add_argument("--contrasts", nargs="+", choices=CONTRASTS, default=list(CONTRASTS))
    arguments = parser.parse_args()
    study = Study(
        arguments.program, arguments.output, arguments.mpiexec, arguments.full, arguments.contrasts
    )
    checks = list(tables.checks(study))
    if not arguments.checks_only:
        print(f"Wrote {write_report(study, checks)}")
    print(tables.checks_table(checks), end="")
    return 0 if all(check.met for check in checks) else 1


if __name__ == "__main__":
    try:
        raise SystemExit(main())
    except KeyboardInterrupt:
        raise SystemExit("paper: stopped; the same command goes on from here") from None
