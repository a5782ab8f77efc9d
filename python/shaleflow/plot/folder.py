"""What the pictures read from an output folder."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from shaleflow.errors import Error
from shaleflow.plot.units import Units

Array = Any


class Absent(Exception):
    """The folder lacks what a picture needs."""


@dataclass
class Run:
    """An output folder. `reading` is the file to blame if something is wrong."""

    folder: Path
    units: Units
    step: int | None = None
    reading: Path | None = None

    def need(self, name: str) -> Path:
        self.reading = self.folder / name
        if not self.reading.is_file():
            raise Absent(f"no {name}")
        return self.reading

    def open(self, name: str) -> h5py.File:
        """Without a lock, which many cluster file systems cannot give."""
        return h5py.File(self.need(name), "r", locking=False)

    def length_unit(self) -> float:
        """Of the mesh, in metres. A run that was killed has no summary."""
        if not (self.folder / "summary.json").is_file():
            return 1.0
        summary = json.loads(self.need("summary.json").read_text(encoding="utf-8"))
        return float(summary.get("length_unit", 1))

    def mesh(self, part: str) -> tuple[Array, Array]:
        """The points, in the picture's unit, and the cells of the matrix or the fractures."""
        scale = self.length_unit() / self.units.length.size
        with self.open("fields/mesh.h5") as file:
            dimension = file["matrix/cells"].shape[1] - 1
            if part not in file:
                return np.zeros((0, dimension)), np.zeros((0, dimension), dtype=int)
            return scale * file[part]["coordinates"][:, :dimension], file[part]["cells"][:]

    def fractures(self) -> tuple[Array, Array] | None:
        return self.mesh("fractures") if (self.folder / "fields/mesh.h5").is_file() else None

    def pressure(self) -> tuple[float, Array, Array]:
        """The time, and the pressure in the matrix and in the fractures."""
        names = (
            re.fullmatch(r"step_(\d+)\.h5", path.name) for path in self.folder.glob("fields/*")
        )
        steps = {int(name[1]): name[0] for name in names if name}
        if not steps:
            raise Absent("no fields/step_*.h5")
        if self.step is not None and self.step not in steps:
            raise Error(
                f"--step {self.step} was not saved; the steps are {str(sorted(steps))[:200]}"
            )
        name = steps[max(steps) if self.step is None else self.step]
        with self.open(f"fields/{name}") as file:
            fractures = file["fractures/pressure"][:] if "fractures" in file else np.zeros(0)
            time = np.asarray(file.attrs["time"]).item()
            return time, file["matrix/pressure"][:].ravel(), fractures.ravel()
