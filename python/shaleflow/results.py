"""An output folder as a dict and pandas frames. docs/output.md gives the keys and columns."""

from __future__ import annotations

import json
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from shaleflow.errors import Error

if TYPE_CHECKING:
    import pandas

Content = TypeVar("Content")


@dataclass(repr=False, eq=False)
class Results:
    """A run's results. They are read at once, so a later run in the folder does not change them."""

    folder: Path
    summary: dict[str, Any]
    production: pandas.DataFrame
    line: pandas.DataFrame | None = None  # the pressure along -probe_line
    log: str = ""  # what the program printed

    def __repr__(self) -> str:
        return f"<shaleflow.Results of {len(self.production)} steps in {self.folder}>"

    def plot(self, units: str = "si", step: int | None = None, dpi: int = 130) -> list[Path]:
        """Draw the pictures into the folder, as shaleflow-plot does, and return the files."""
        from shaleflow.plot import draw

        return draw(self.folder, units, step, dpi)


def load(path: Path, reader: Callable[[Path], Content]) -> Content:
    try:
        return reader(path)
    except OSError as why:
        raise Error(f"cannot read {path}: {why.strerror}") from why
    except ValueError as why:
        raise Error(f"{path} is damaged, or not from shaleflow ({why})") from why


def read_table(path: Path) -> pandas.DataFrame:
    import pandas  # here, so that the plots start without it

    return pandas.read_csv(path, dtype=float)


def read(folder: str | os.PathLike[str]) -> Results:
    """The results in the output folder of a run that has ended or was stopped."""
    folder = Path(folder).absolute()
    line = folder / "line.csv"
    return Results(
        folder,
        load(folder / "summary.json", lambda path: json.loads(path.read_text("utf-8", "replace"))),
        load(folder / "production.csv", read_table),
        load(line, read_table) if line.exists() else None,
    )
