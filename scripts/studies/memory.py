"""Peak memory of the fullest rank at a million unknowns, with fields and a checkpoint written."""

from pathlib import Path
from tempfile import TemporaryDirectory

from runs import simulate, table, unknowns

OPTIONS = "-twogrid_preset fast -output_every 1 -stop_after_steps 1"


def main() -> None:
    rows, serial = [], 0.0
    for ranks in (1, 2, 4, 8):
        with TemporaryDirectory() as name:
            folder = Path(name)
            empty = simulate(
                "test2b", folder / "a", f"{OPTIONS} -mesh tests/data/small2d.msh", ranks
            )
            full = simulate("test2b", folder / "b", f"{OPTIONS} -mesh_refine 2", ranks)
        base, peak = (run["memory_peak_rank_bytes"] / 1e6 for run in (empty, full))
        serial = serial or peak - base
        figures = (peak, base, peak - base)
        rows.append([str(ranks), *(f"{x:.0f}" for x in figures), f"{serial / figures[2]:.1f}"])
    print(f"{unknowns(full):,} unknowns\n")
    print(table("Ranks|Peak, MB|With a tiny mesh|The difference|Falls by", rows))


if __name__ == "__main__":
    main()
