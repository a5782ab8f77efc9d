"""What the report reads from the output folder of shaleflow-fit; see docs/tasks/fit.md."""

from __future__ import annotations

import contextlib
import csv
import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from shaleflow.errors import Error
from shaleflow.plot.folder import Array
from shaleflow.results import unguarded

PERCENTILES = ("p90", "p50", "p10")
Summary = dict[str, Any]
Row = dict[str, str]


@contextlib.contextmanager
def blaming(path: Path) -> Iterator[Path]:
    """Turn what a missing or wrong file raises into one message."""
    try:
        yield path
    except OSError as why:
        raise Error(f"cannot read {path}: {why.strerror}") from why
    except (KeyError, ValueError, IndexError, TypeError, AttributeError, csv.Error) as why:
        raise Error(f"{path} is damaged, or not from shaleflow-fit ({why})") from why


def read_rows(path: Path, may_be_empty: bool = False) -> list[Row]:
    with path.open(encoding="utf-8", errors="replace", newline="") as file:
        rows = list(csv.DictReader(file))
    if not (rows or may_be_empty) or any(None in row or None in row.values() for row in rows):
        raise ValueError("it is empty, or its rows differ in length")
    return [{key: unguarded(field) for key, field in row.items()} for row in rows]


def column_of(rows: list[Row], name: str) -> Array:
    """NaN for an empty field."""
    return np.array([row[name] or "nan" for row in rows], dtype=float)


def read_summary(path: Path) -> Summary:
    return dict(json.loads(path.read_text(encoding="utf-8", errors="replace")))


@dataclass
class Well:
    """One well's rows of forecast.csv, by column, with NaN for an empty field."""

    name: str
    columns: dict[str, Array]
    fit_until: float  # in days, as is history_end
    history_end: float
    start: str | None = None  # the date of day 0

    def __getitem__(self, column: str) -> Array:
        return self.columns[column]

    def middles(self) -> Array:
        """The day in the middle of each row."""
        return self["time_day"] - np.diff(self["time_day"], prepend=0) / 2

    def until(self, day: float) -> Array:
        """Which rows end by that day, give or take the rounding in the files."""
        return self["time_day"] <= day * (1 + 1e-6)


def read_wells(path: Path, summary: Summary) -> list[Well]:
    rows_of: dict[str, list[Row]] = {}
    for row in read_rows(path):
        rows_of.setdefault(row.pop("well"), []).append(row)
    end = summary["history_end_day"]
    return [
        Well(
            name,
            {key: column_of(rows, key) for key in rows[0] if not key.endswith("date")},
            min(summary["fit_until_day"] or end, end),
            end,
            summary.get("start_date"),
        )
        for name, rows in rows_of.items()
    ]
