"""CPU time and peak memory of the readers at a usual size, at ten times that, and at limits."""

import os
import subprocess
import zipfile
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import workbooks

READER = Path(os.environ.get("SHALEFLOW_OUT", ".")).resolve() / "build/tests/text_read"
POINTS = ("-mesh", "0,1000,0,1000,2000,2100", "-points", "points")


def history(size: int) -> list[list[object]]:
    start = datetime(2001, 1, 1)
    rows = [[start + timedelta(hours=h), 900.5 + h % 7, *range(10)] for h in range(size)]
    return [["Date", "Gas rate (Mscf/d)", *"abcdefghij"], *rows]


def write_workbook(path: Path, size: int) -> None:
    path.write_bytes(workbooks.workbook({"Data": history(size)}))


def write_text(path: Path, size: int) -> None:
    path.write_text("\n".join(",".join(map(str, row)) for row in history(size)))


def write_survey(path: Path, size: int) -> None:
    path.write_text("MD,INC,AZI\n" + "".join(f"{i},{90 * i / size},45\n" for i in range(size)))


def rock(size: int) -> str:
    row = " ".join(f"{0.05 + 0.001 * i:.4f}" for i in range(100)) + "\n"
    return "".join(f"{name}\n{row * (size // 100)}/\n" for name in ("PORO", "PERMX"))


def write_blocks(path: Path, size: int) -> None:
    sizes = f"DX {1000 / (size // 10000)} /\nDY 10 /\nDZ 1 /\nTOPS 2000 4* 1 1 /\n"
    path.write_text(f"DIMENS\n{size // 10000} 100 100 /\nEQUALS\n{sizes}/\n{rock(size)}")


def write_corners(path: Path, size: int) -> None:
    nx = size // 10000
    plan = [(1000 * i / nx, 10 * j) for j in range(101) for i in range(nx + 1)]
    pillars = "".join(f"{x} {y} 2000 {x} {y} 2100\n" for x, y in plan)
    depths = "".join(f"{400 * nx}*{2000 + (s + 1) // 2}\n" for s in range(200))
    path.write_text(f"DIMENS\n{nx} 100 100 /\nCOORD\n{pillars}/\nZCORN\n{depths}/\n{rock(size)}")


def write_bomb(path: Path, size: int) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, text in workbooks.parts({"Data": []}).items():
            with archive.open(name, "w") as part:
                part.write(text.encode())
                for _ in range(size >> 20 if name == "xl/s0.xml" else 0):
                    part.write(b" " * (1 << 20))


def write_rows(path: Path, size: int) -> None:
    path.write_text("1\n" * size)


def write_loop(path: Path, size: int) -> None:
    path.write_text("INCLUDE\n'file' /\n" * size)


def measure(folder: Path, reader: str, refused: bool) -> str:
    """Through GNU time, since a child of this process would start with its memory."""
    command = ["time", "-q", "-o", "cost", "-f", "%U %S %M", str(READER), reader, *POINTS, "file"]
    result = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    if result.returncode != refused:
        raise SystemExit(result.stdout[:300] + result.stderr)
    user, system, peak = map(float, (folder / "cost").read_text().split())
    return f"{user + system:.2f} s, {peak / 1000:.0f} MB"


def main() -> None:
    cases: list[tuple[str, str, Callable[[Path, int], None], int, int]] = [
        ("workbook, rows of 12 cells", "schedule", write_workbook, 10_000, 10),
        ("text, rows of 12 fields", "schedule", write_text, 10_000, 10),
        ("survey, stations", "survey", write_survey, 10_000, 10),
        ("deck with DX, DY, DZ, cells", "grid", write_blocks, 1_600_000, 10),
        ("corner-point deck, cells", "grid", write_corners, 1_600_000, 10),
        ("refused: workbook, unpacked bytes", "schedule", write_bomb, 1100 << 20, 0),
        ("refused: table, rows", "schedule", write_rows, 17_000_000, 0),
        ("refused: INCLUDE that loops", "grid", write_loop, 1, 0),
    ]
    with TemporaryDirectory() as name:
        folder = Path(name)
        points = np.random.default_rng(1).uniform([0, 0, 2000], [1000, 1000, 2100], (50_000, 3))
        np.savetxt(folder / "points", points, fmt="%.4f")
        for title, reader, write, size, factor in cases:
            costs = []
            for count in (size, factor * size) if factor else (size,):
                write(folder / "file", count)
                costs.append(measure(folder, reader, not factor))
            print(f"| {title} | {size:,} | {' | '.join(costs)} |", flush=True)


if __name__ == "__main__":
    main()
