"""The workbooks of the SPE Data Repository's data set 1, and copies that end on an earlier day."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import openpyxl
from numpy.typing import NDArray

# Wells of one pad are near twins. These are the files' numbers.
PADS = [(16, 17, 18), (19, 20), (30, 31), (34, 35), (38, 39), (43, 44), (47, 48), (51, 52)]
FIRST_MONTH = np.datetime64("2015-01")
Rows = list[tuple[Any, ...]]


@dataclass
class Well:
    path: Path
    facts: Rows
    header: Rows
    days: Rows

    @classmethod
    def read(cls, path: Path) -> "Well":
        book = openpyxl.load_workbook(path, read_only=True, data_only=True)
        rows = list(book["Production Data"].iter_rows(values_only=True))
        facts = [tuple(x for x in row if x is not None) for row in book["Well Data"].values]
        days = [row for row in rows[2:] if isinstance(row[1], int | float)]
        return cls(path, [row for row in facts if len(row) > 1], rows[:2], days)

    def fact(self, name: str) -> Any:
        return next(row[1] for row in self.facts if row[0].startswith(name))

    @property
    def pad(self) -> int:
        number = int(re.findall(r"\d+", self.path.stem)[-1])
        return next((pad[0] for pad in PADS if number in pad), number)

    @property
    def gas(self) -> NDArray[np.float64]:
        """Each day's, in Mscf."""
        column = [str(name).strip() for name in self.header[0]].index("Gas Volume")
        gas = np.zeros(round(max(row[1] for row in self.days)))
        for row in self.days:
            if row[1] >= 1 and isinstance(row[column], int | float):
                gas[round(row[1]) - 1] = 1000 * max(0, row[column])
        return gas

    def write(self, path: Path, until: int, production: Rows) -> Path:
        """The data sheet loses a change of pipes that was still to come."""
        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet("Well Data")
        for row in self.facts:
            if row[0].startswith("Configuration Change") and not row[1] <= until:
                break
            sheet.append(row)
        sheet = book.create_sheet("Production Data")
        for row in production:
            sheet.append(row)
        path.parent.mkdir(parents=True, exist_ok=True)
        book.save(path)
        return path

    def cut(self, path: Path, until: int) -> Path:
        return self.write(path, until, self.header + [row for row in self.days if row[1] <= until])

    def by_month(self, path: Path, months: int) -> Path:
        """Volumes alone, as a regulator has them."""
        ends, gas = [month_end(month) for month in range(months + 1)], self.gas
        rows = [(str(FIRST_MONTH + m), gas[ends[m] : ends[m + 1]].sum()) for m in range(months)]
        return self.write(path, ends[-1], [("Month", "Gas Volume (Mscf)"), *rows])


def month_end(months: int) -> int:
    """The days in so many months."""
    first, last = (month.astype("datetime64[D]") for month in (FIRST_MONTH, FIRST_MONTH + months))
    return int((last - first).astype(int))
