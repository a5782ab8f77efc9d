"""A case given as data, through ShaleInput, against the same case in files."""

import itertools
import os

import numpy as np
import pytest
from simulation import simulate
from test_library import KEYS, assert_same, obey

PRESSURE, RATE, SHUT = range(3)
COMMON = "-wells a,b -rocks z -rock_z_group tight -scheme conservative -time_steps 4"
COMMON += " -nonlinear_tolerance 1e-11 -ksp_rtol 1e-11 -contrast 1e5 -well_b_pressure 8MPa"


def words(*arrays):
    return " ".join(repr(value) for array in arrays for value in np.ravel(array).tolist())


class Box:
    """The unit square or cube in simplices, with a fracture at x = 0.5 and other rock beyond it."""

    def __init__(self, dim):
        shape = (5, 3, 3)[:dim]
        self.dim = dim
        self.points = np.array(list(np.ndindex(shape))) / (np.array(shape) - 1)
        strides = np.cumprod((1, *shape[:0:-1]))[::-1]
        self.cells = np.array(
            [
                strides @ corner + np.cumsum((0, *order))
                for corner in np.ndindex(tuple(n - 1 for n in shape))
                for order in itertools.permutations(strides)
            ]
        )
        x = self.points[self.cells, 0]
        self.tight = np.flatnonzero(x.mean(axis=1) > 0.5)
        on = x[self.tight] == 0.5
        self.facets = np.array(
            [c[k] for c, k in zip(self.cells[self.tight], on, strict=True) if k.sum() == dim]
        )
        depth = ",0,1" * (dim - 2)
        self.options = f"{COMMON} -well_a_box 0,1,0,0.5{depth} -well_b_box 0,1,0.5,1{depth}"

    def lines(self):
        sizes = len(self.points), len(self.cells)
        return [
            f"options {self.options}",
            f"mesh {self.dim} {words(sizes, self.points, self.cells)}",
            f"facets fractures {words(len(self.facets), self.facets)}",
            f"cells tight {words(self.tight)}",
        ]

    def write(self, path):
        kind = 2 * self.dim - 2
        rows = [f"{self.dim - 1} 2 1 1 {words(facet + 1)}" for facet in self.facets]
        for c, cell in enumerate(self.cells):
            rows.append(f"{kind} 2 {2 if c in self.tight else 3} 1 {words(cell + 1)}")
        nodes = [words(point, [0] * (3 - self.dim)) for point in self.points]
        text = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n"
        text += f'{self.dim - 1} 1 "fractures"\n{self.dim} 2 "tight"\n$EndPhysicalNames\n'
        for name, items in ("Nodes", nodes), ("Elements", rows):
            numbered = "".join(f"{i + 1} {item}\n" for i, item in enumerate(items))
            text += f"${name}\n{len(items)}\n{numbered}$End{name}\n"
        path.write_text(text)
        return f"-mesh {path.name} {self.options}"


def script(*lines):
    return [line if line[0] in "*0" else f"* 0 {line}" for line in lines]


RUN = ("take", "run", "show")


@pytest.mark.parametrize("dim, ranks", [(2, 1), (3, 2), (2, 3)])
def test_data_give_what_files_give(tmp_path, dim, ranks):
    box = Box(dim)
    (tmp_path / "s.csv").write_text(
        "time (h),well,control,pressure (MPa),rate (mol/s)\n"
        "0,a,rate,2,1e-4\n5,a,shut,,\n9,a,pressure,6,\n12,b,rate,,2e-4\n"
    )
    files = f"{box.write(tmp_path / 'm.msh')} -schedule s.csv -matrix_permeability 30nD"
    files += " -rock_z_permeability 2nD -klinkenberg_pressure 0.1bar"
    a = [0, RATE, 2e6, 1e-4], [18000, SHUT, 0, 0], [32400, PRESSURE, 6e6, 0]
    lines = script(
        "options -mesh gone.msh -matrix_permeability 1mD",
        *box.lines(),
        f"parameter matrix_permeability {30e-16 / 101325!r}",
        "option -rock_z_permeability 2 nD",
        "parameter -klinkenberg_pressure 1e4",
        f"schedule a 0 {SHUT} 0 0",
        f"schedule A {words(*a)}",
        f"schedule b 43200 {RATE} 0 2e-4",
        *RUN,
        f"* 1 create {files}",
        "* 1 run",
        "* 1 show",
        "set -matrix_porosity 0.05",
        "get",
        *RUN,
        "* 1 set -matrix_porosity 0.05",
        "* 1 run",
        "* 1 show",
    )
    (data, file, changed, changed_file), _ = obey(tmp_path, *lines, ranks=ranks)
    for found, expected in (data, file), (changed, changed_file):
        assert_same(found, expected, (*KEYS, "norm"))
        for well in "well_a", "well_b":
            np.testing.assert_allclose(found[well], expected[well], rtol=1e-7, atol=1e-12)
    assert data["well_a"][0][1] == pytest.approx(1e-4) and changed["dm"] == data["dm"]
    assert abs(changed["mean_pressure"] / data["mean_pressure"] - 1) > 1e-5


@pytest.mark.parametrize("dim", [2, 3])
def test_a_written_input_runs_in_the_program(tmp_path, dim):
    controls = f"0 {RATE} 0 1e-4 18000 {SHUT} 0 0 32400 {PRESSURE} 6e6 0"
    lines = [*Box(dim).lines(), "cells all 0 1 2 15", f"schedule a {controls}"]
    lines += ["parameter klinkenberg_pressure 1e4", "parameter rock_z_porosity 0.07"]
    (shown,), _ = obey(tmp_path, *script(*lines, "write it's", *RUN))
    (tmp_path / "case.opts").write_text((tmp_path / "it's.opts").read_text())
    assert_same(shown, simulate(tmp_path / "out", f"-options_file {tmp_path}/case.opts").summary)


def test_wrong_data_are_refused_and_change_nothing(tmp_path):
    at_once = {
        "parameter matrix_porosty 0.1": "did you mean -matrix_porosity?",
        "parameter scheme 1": "not a number",
        "parameter thickness nan": "finite",
        "options -thickness 5 stray": "not an option",
        "schedule a 5 0 1e6 0 5 0 2e6 0": "control 2: its time",
        "schedule a 0 77 1e6 0": "type is unknown",
        "mesh 2 3 1 0 0 1 0 0 1 0 1 3": "no vertex 3",
        "cells more 16": "no cell 16",
        "cells tight 0": "already",
    }
    when_taken = {
        "parameter matrix_porosity 1.5": "at most 1",
        "parameter well_c_skin 1": "does not list 'c'",
        "schedule c 0 0 1e6 0": "lists no well 'c'",
        "schedule a 0 0 -5 0": "greater than 0",
        "mesh 2 3 1 0 0 1 0 2 0 0 1 2": "element 0, at (1, 0), has zero size",
    }
    lines = [*Box(2).lines(), "parameter rock_z_porosity 0.07", *RUN, *at_once, *RUN]
    lines += [line for mistake in when_taken for line in (mistake, "take", "get")]
    shown, _ = obey(tmp_path, *script(*lines, *RUN), ranks=2)
    refusals = [row["error"] for row in shown if "error" in row]
    for refusal, said in zip(refusals, [*at_once.values(), *when_taken.values()], strict=True):
        assert said in refusal
    assert len({row["gas_produced"] for row in shown if "error" not in row}) == 1


def test_a_rerun_reads_a_grid_again_only_if_one_of_its_files_has_changed(tmp_path):
    (tmp_path / "g.data").write_text("DIMENS\n2 1 1 /\nINCLUDE\n'poro.inc' /\n")
    for name, porosity in ("poro", 0.1), ("other", 0.2):
        (tmp_path / f"{name}.inc").write_text(f"PORO\n0.05 {porosity} /\n")
    lines = [*Box(2).lines(), "options -rocks none -grid_file g.data", *RUN]
    lines += ["rename other.inc poro.inc", *RUN, "rename g.data gone"]
    lines += ["option sensitivities contrast", *RUN]
    (first, changed, kept), _ = obey(tmp_path, *script(*lines), ranks=2)
    assert changed["gas_produced"] > 1.001 * first["gas_produced"]
    assert_same(kept, changed)


@pytest.mark.parametrize("name", [b"O'Neil 7\" H", b"Latin \xe9", b"two\nlines"])
def test_a_written_input_finds_its_files_whatever_their_folder_is_called(tmp_path, name):
    folder = tmp_path / os.fsdecode(name)
    folder.mkdir()
    lines = f"options {Box(2).write(folder / 'm.msh')}", "write ../case", *RUN
    (shown,), _ = obey(folder, *script(*lines))
    assert_same(shown, simulate(tmp_path / "out", "-options_file", tmp_path / "case.opts").summary)
