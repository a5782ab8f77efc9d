"""Run the simulator on small cases, and read what it wrote."""

import itertools
import json
import shlex
from functools import cached_property
from pathlib import Path

import h5py
import numpy as np
import pytest
from harness import DATA, ROOT, SHALEFLOW, refusal, run

WELLS_2D = "-wells a,b -well_a_box 0.1,0.15,0.05,0.1 -well_b_box 0.6,0.65,0.9,0.95"
WELLS_3D = "-wells a,b -well_a_box .1,.2,.1,.2,.1,.2 -well_b_box .8,.9,.8,.9,.8,.9"
SMALL_2D = ("-mesh", DATA / "small2d.msh", WELLS_2D, "-contrast 1e6")
SMALL_3D = ("-mesh", DATA / "small3d.msh", WELLS_3D, "-contrast 1e6")
RT = 8.31 * 323


def words(*options):
    """Strings are split as a shell would; paths and numbers stay whole."""
    return [w for o in options for w in (shlex.split(o) if isinstance(o, str) else [str(o)])]


class Results:
    def __init__(self, folder, stdout=""):
        self.folder = Path(folder)
        self.stdout = stdout

    @cached_property
    def summary(self):
        return json.loads((self.folder / "summary.json").read_text())

    def table(self, name):
        return np.atleast_1d(np.genfromtxt(self.folder / name, delimiter=",", names=True))

    @cached_property
    def production(self):
        return self.table("production.csv")

    @cached_property
    def line(self):
        return self.table("line.csv")

    def field_files(self):
        return sorted((self.folder / "fields").glob("step_*.h5"))

    def pressure(self, index=-1):
        """Matrix and then fracture pressure, each sorted by its coordinates."""
        parts = []
        with h5py.File(self.folder / "fields/mesh.h5") as mesh:
            with h5py.File(self.field_files()[index]) as step:
                for part in ("matrix", "fractures"):
                    order = np.lexsort(mesh[part]["coordinates"][:].T)
                    parts.append(step[part]["pressure"][:][order])
        return np.concatenate(parts)


def simulate(folder, *options, ranks=1, **where):
    result = run(SHALEFLOW, *words(*options), "-output", folder, ranks=ranks, **where)
    return Results(folder, result.stdout)


def refused(folder, *options, ranks=1, **where):
    return refusal(SHALEFLOW, "-output", folder, *words(*options), ranks=ranks, **where)


def shipped(case, mesh=None):
    """The options of a shipped case, whose mesh `make test` builds wherever Gmsh is."""
    if not (ROOT / "meshes" / f"{mesh or case}.msh").exists():
        pytest.skip("the shipped meshes need Gmsh")
    return "-options_file", ROOT / "options" / f"{case}.opts"


def write_grid(path, *axes, fracture_at=None, reach=np.inf, move=None):
    """A Gmsh mesh of simplices on a tensor grid, with a fracture on the plane x = fracture_at
    where |y| <= reach. move maps the array of all points."""
    dim, shape = len(axes), [len(axis) for axis in axes]
    points = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, dim)
    cells = []
    for corner in np.ndindex(*(n - 1 for n in shape)):
        for order in itertools.permutations(range(dim)):
            walk = np.cumsum([corner, *np.eye(dim, dtype=int)[list(order)]], axis=0)
            cells.append(tuple(np.ravel_multi_index(walk.T, shape)))
    facets = sorted({f for cell in cells for f in itertools.combinations(cell, dim)})
    chosen = [f for f in facets if fracture_at is not None and all(points[f, 0] == fracture_at)]
    chosen = [f for f in chosen if all(np.abs(points[f, 1]) <= reach)]
    points = move(points) if move else points
    kinds = {2: 1, 3: 2, 4: 4}
    lines = ["$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2"]
    lines += [f'{dim} 1 "matrix"\n{dim - 1} 2 "fractures"\n$EndPhysicalNames\n$Nodes', len(points)]
    for i, point in enumerate(points):
        lines.append(" ".join(map(repr, [i + 1, *point.tolist(), 0.0][:4])))
    lines += ["$EndNodes\n$Elements", len(chosen) + len(cells)]
    for i, element in enumerate(chosen + cells):
        tag = 1 if len(element) > dim else 2
        nodes = " ".join(str(node + 1) for node in element)
        lines.append(f"{i + 1} {kinds[len(element)]} 2 {tag} {tag} {nodes}")
    path.write_text("\n".join(map(str, lines)) + "\n$EndElements\n")
    return path
