"""Run the mesher, and read its file with code that shares nothing with it."""

from collections import Counter
from itertools import combinations

import numpy as np
from harness import MESHER, run
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components


class Meshed:
    """A mesh that was checked to fill its box and to conform to its groups."""

    def __init__(self, folder, *options, walls=None):
        self.path = folder / "made.msh"
        self.report = run(MESHER, *options, "-o", self.path).stdout
        self.sections, self.data = {}, []
        for line in self.path.read_text().splitlines():
            if line.startswith("$"):
                rows = self.sections[line[1:]] = []
                self.data += [rows] * (line == "$ElementData")
            else:
                rows.append(line)
        nodes = self.sections["Nodes"]
        self.points = np.loadtxt(nodes[2 + int(nodes[0].split()[1]) :])
        self.read_groups()
        self.cells = self.groups["matrix"]
        self.dimension = self.cells.shape[1] - 1
        self.check(walls)

    def read_groups(self):
        names = {
            int(row.split()[1]): row.split('"')[1] for row in self.sections["PhysicalNames"][1:]
        }
        entities = [row.split() for row in self.sections["Entities"][1:]]
        self.groups, self.elements = {}, {}
        rows = iter(self.sections["Elements"][1:])
        for entity in entities:
            count = int(next(rows).split()[3])
            block = np.array([next(rows).split() for _ in range(count)], dtype=int)
            self.elements.update(zip(block[:, 0], block[:, 1:] - 1, strict=True))
            for tag in entity[8 : 8 + int(entity[7])]:
                earlier = self.groups.get(names[int(tag)], block[:0, 1:])
                self.groups[names[int(tag)]] = np.vstack([earlier, block[:, 1:] - 1])
        assert set(self.groups) == set(names.values())

    def check(self, named_walls):
        dimension = self.dimension
        points = self.points[:, :dimension]
        volumes = np.linalg.det(points[self.cells[:, 1:]] - points[self.cells[:, :1]])
        assert volumes.min() > 0
        faces = Counter(
            face for cell in np.sort(self.cells).tolist() for face in combinations(cell, dimension)
        )
        assert self.faces("fractures") <= set(faces)
        assert len(self.faces("fractures")) == len(self.groups.get("fractures", []))
        outer = set().union(*map(self.faces, named_walls or self.check_box(points)))
        assert outer == {face for face, count in faces.items() if count == 1}

    def check_box(self, points):
        assert np.isclose(self.measure("matrix"), np.ptp(points, axis=0).prod(), rtol=1e-8)
        walls = ["left", "right", *["front", "back"][: 2 * self.dimension - 4], "bottom", "top"]
        if "ZAxis" in self.sections:
            walls[4:] = "top", "bottom"
        for index, wall in enumerate(walls):
            levels = points[:, index // 2]
            assert (
                levels[self.groups[wall]] == (levels.max() if index % 2 else levels.min())
            ).all()
        return walls

    def faces(self, group):
        return {tuple(sorted(face)) for face in self.groups.get(group, np.zeros((0, 1))).tolist()}

    def sizes(self, simplices):
        sides = self.points[simplices[:, 1:]] - self.points[simplices[:, :1]]
        gram = np.linalg.det(sides @ sides.transpose(0, 2, 1))
        return np.sqrt(gram) / [1, 1, 2, 6][sides.shape[1]]

    def measure(self, group="fractures"):
        return self.sizes(self.groups[group]).sum() if group in self.groups else 0.0

    def clusters(self):
        if "fractures" not in self.groups:
            return 0
        facets = self.groups["fractures"]
        pairs = (facets[:, :-1].ravel(), facets[:, 1:].ravel())
        graph = coo_matrix((np.ones(len(pairs[0])), pairs), shape=(len(self.points),) * 2)
        return len(set(connected_components(graph, directed=False)[1][facets.ravel()]))

    def smallest_angle(self):
        """Of the triangles, in degrees."""
        corners = self.points[self.cells]
        sides = np.roll(corners, 1, axis=1) - corners
        sides /= np.linalg.norm(sides, axis=2, keepdims=True)
        return np.degrees(np.arccos((-sides * np.roll(sides, 1, axis=1)).sum(axis=2).max()))

    def distance_to(self, point):
        """From a point to the nearest vertex of a fracture."""
        vertices = self.points[np.unique(self.groups["fractures"]), : len(point)]
        return np.linalg.norm(vertices - point, axis=1).min()

    def values(self, name, unit=1):
        """The fracture length or area that has each value of some element data."""
        (rows,) = (rows for rows in self.data if rows[1] == f'"{name}"')
        measures = Counter()
        for tag, value in map(str.split, rows[8:]):
            key = float(f"{float(value) / unit:.6g}")
            measures[key] += self.sizes(self.elements[int(tag)][None])[0]
        return dict(measures)

    def apertures(self):
        return self.values("aperture")
