"""What the report reads from the output folder of shaleflow-fit; see docs/tasks/fit.md."""

from __future__ import annotations

import csv
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from shaleflow.plot.folder import Array

PERCENTILES = ("p90", "p50", "p10")


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", errors="replace", newline="") as file:
        rows = list(csv.DictReader(file))
    if not rows or any(None in row or None in row.values() for row in rows):
        raise ValueError("it is empty, or its rows differ in length")
    return rows


def read_summary(path: Path) -> dict[str, Any]:
    return dict(json.loads(path.read_text(encoding="utf-8", errors="replace")))


@dataclass
class Well:
    """One well's rows of forecast.csv, by column, with NaN for an empty field."""

    name: str
    columns: dict[str, Array]
    fit_until: float  # in days, as is history_end
    history_end: float

    def __getitem__(self, column: str) -> Array:
        return self.columns[column]

    def until(self, day: float) -> Array:
        """Which rows end by that day, give or take the rounding in the files."""
        return self["time_day"] <= day * (1 + 1e-6)


def read_wells(path: Path, summary: dict[str, Any]) -> list[Well]:
    rows_of: dict[str, list[dict[str, str]]] = {}
    for row in read_rows(path):
        rows_of.setdefault(row.pop("well"), []).append(row)
    end = summary["history_end_day"]
    return [
        Well(
            name,
            {key: np.array([row[key] or "nan" for row in rows], dtype=float) for key in rows[0]},
            min(summary["fit_until_day"] or end, end),
            end,
        )
        for name, rows in rows_of.items()
    ]
