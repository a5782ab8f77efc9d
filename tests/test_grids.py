"""Property grids: Eclipse keywords against NumPy, and where their cells lie in a mesh."""

import os
import random

import numpy as np
import pytest
from harness import DATA
from pytest import approx
from simulation import SMALL_2D, refused, simulate, write_grid
from test_text import INPUTS, MILLIDARCY, ask, close
from workbooks import workbook


@pytest.fixture
def read(tmp_path):
    """The rock at the points of a mesh with that box, or in every cell; see read.notices."""

    def read(content, *settings, mesh=None, points=None):
        (tmp_path / "f").write_bytes(content if isinstance(content, bytes) else content.encode())
        if mesh is not None:
            np.savetxt(tmp_path / "points", points, fmt="%.12f")
            settings += ("-mesh", ",".join(map(str, mesh)), "-points", "points")
        answer, notices = ask("grid", "-notices", "true", *settings, "f", cwd=tmp_path)
        read.notices = "\n".join(": ".join(notice) for notice in notices)
        return answer

    return read


def millidarcies(rock, axis="kx"):
    assert isinstance(rock, dict), rock
    return approx(np.array(rock[axis]) / MILLIDARCY, rel=1e-6)


def keyword(name, values):
    return f"{name}\n{' '.join(map(repr, np.ravel(values).tolist()))} /\n"


def test_table_by_centres_in_any_order(read):
    header, *rows = (INPUTS / "grid.csv").read_text().splitlines()
    random.Random(2).shuffle(rows)
    points = [[3.04, 1.52], [3.05, 1.52], [6.1, 1.53], [9.2, 0]]
    rock = read("\n".join([header, *rows]), mesh=[0, 10, 0, 3], points=points)
    assert rock["cells"] == [3, 2, 1] and rock["outside"] == [0, 0, 0, 1]
    assert rock["porosity"] == close([0.07, 0.08, 0.12, 0.09])
    assert [0.001, 0.002, 1200.5, 0.003] == millidarcies(rock, "ky")


def test_table_by_index_or_order(read):
    indexed = read("i,j,k,poro\n2,1,1,0.2\n1,1,2,0.3\n1,1,1,0.1\n2,1,2,0.4\n")
    assert indexed["cells"] == [2, 1, 2] and indexed["porosity"] == [0.1, 0.2, 0.3, 0.4]
    assert read("porosity\n0.1\n0.2\n0.3\n0.4\n", "-cells", "2,1,2") == indexed
    sheet = [["PHIE", "Facies"], [10, 1], ["20 %", 1], [30, 2], [40, 2]]
    chosen = ("-cells", "2,1,2", "-columns", "porosity=phie (%)")
    assert read(workbook({"rock": sheet}), *chosen) == indexed


def random_deck(rng, shape):
    """A deck, and what NumPy makes of the same operations."""
    names = ["PERMX", "PERMY", "PERMZ"]
    arrays = {name: np.arange(1.0, np.prod(shape) + 1).reshape(shape[::-1]) for name in names}
    regions = np.array([rng.randint(1, 2) for _ in range(np.prod(shape))]).reshape(shape[::-1])
    text = keyword("DIMENS", shape) + keyword("FLUXNUM", regions)
    text += "".join(keyword(name, arrays[name]) for name in names)

    def box():
        ends = [sorted(rng.choices(range(1, n + 1), k=2)) for n in shape]
        return " ".join(map(str, np.ravel(ends))), tuple(slice(a - 1, b) for a, b in ends[::-1])

    current = ...
    formulas = {
        "EQUALS": lambda old, x: x,
        "ADD": np.add,
        "MULTIPLY": np.multiply,
        "MINVALUE": np.maximum,
        "MAXVALUE": np.minimum,
        "COPY": lambda old, x: x,
    }
    for _ in range(12):
        kind = rng.choice([*formulas, "BOX", "ENDBOX", "values", "MULTIREG", "OPERATE"])
        target, source = rng.sample(names, 2)
        if kind == "BOX":
            ends, current = box()
            text += f"BOX\n {ends} / a remark\n"
        elif kind == "ENDBOX":
            text, current = text + "ENDBOX\n", ...
        elif kind == "values":
            part = arrays[target][current]
            cut = rng.randint(1, part.size)
            part.flat[:cut] = 7
            text += f"{target} -- new\n{cut}*7 {f'{part.size - cut}*' * (cut < part.size)}/\n"
        elif kind == "MULTIREG":
            arrays[target][regions == 2] *= 3
            text += f"MULTIREG\n {target} 3 2 F /\n/\n"
        elif kind == "OPERATE":
            ends, where = box()
            arrays[target][where] = 2 * arrays[source][where] ** 0.5
            text += f"OPERATE\n {target} {ends} 'MULTP' {source} 2 0.5 /\n/\n"
        else:
            text, where = text + kind + "\n", current
            for _ in range(rng.randint(1, 3)):
                ends, where = rng.choice([box(), ("", where), ("6*", where)])
                x = arrays[source][where] if kind == "COPY" else rng.randint(1, 9)
                arrays[target][where] = formulas[kind](arrays[target][where], x)
                items = f"{source} {target}" if kind == "COPY" else f"'{target:8}' {x}"
                text += f" {items} {ends} /\n"
            text += "/\n"
    return text, arrays


def test_random_operations_in_some_of_the_cells(tmp_path):
    rng = random.Random(6)
    shape = (5, 4, 3)
    decks = [random_deck(rng, shape) for _ in range(150)]
    for case, (text, _) in enumerate(decks):
        ends = rng.choice(["\n", "\r\n", "\r"])
        encoding = rng.choice(["ascii", "utf-8-sig", "utf-16"])
        (tmp_path / str(case)).write_bytes(text.replace("\n", ends).encode(encoding))
    cells = np.array([[rng.randrange(n) for n in shape] for _ in range(25)])
    np.savetxt(tmp_path / "points", cells + 0.5, fmt="%.1f")
    settings = ("-mesh", "0,5,0,4,0,3", "-z_axis", "depth", "-points", "points")
    answers = ask("grid", *settings, *range(150), cwd=tmp_path)
    for (text, arrays), rock in zip(decks, answers, strict=True):
        for axis, values in zip(("kx", "ky", "kz"), arrays.values(), strict=True):
            assert values.T[tuple(cells.T)].tolist() == millidarcies(rock, axis), text


def test_a_whole_deck_with_includes(read, tmp_path):
    (tmp_path / "Include/more").mkdir(parents=True)
    (tmp_path / "Include/rock.inc").write_text("NOECHO\nINCLUDE\n more/PERM.inc /\nECHO\n")
    long = "-- " + 70000 * "x"
    (tmp_path / "Include/more/PERM.inc").write_text(f"{long}\nPERMX\n 1, 2, 0 4/ the last\n")
    rock = read((INPUTS / "deck.data").read_text().replace("-- ROCK", "INCLUDE\n '$A\\ROCK.INC' /"))
    assert rock["porosity"] == [0.1, -1, 0.1, -1] and rock["inactive"] == [0, 1, 0, 1]
    assert rock["net"] == close([0.5, 1e-8, 1, 1e-8])
    assert rock["kx"] == close([0.5 * MILLIDARCY, 1e-26, 1e-26, 1e-26])
    assert rock["kz"][0] == close(MILLIDARCY)
    assert "MULTFLT is not applied" in read.notices and "skipped: SOMETHIN" in read.notices


def test_includes_are_limited(read, tmp_path):
    (tmp_path / "loop").write_text("INCLUDE\n'f' /")
    assert "INCLUDE loops" in read("INCLUDE\n'loop' /")
    for depth in range(33):
        (tmp_path / f"d{depth}").write_text(f"INCLUDE\nd{depth + 1} /\n")
        (tmp_path / f"w{depth}").write_text(2 * f"INCLUDE\nw{depth + 1} /\n" * (depth < 30))
    (tmp_path / "d33").write_text("DIMENS\n3*1 /\nPORO\n.1 /")
    assert read("INCLUDE\nd2 /")["porosity"] == [0.1]
    assert "32 files deep" in read("INCLUDE\nd1 /") and "1000 in all" in read("INCLUDE\nw0 /")
    os.mkfifo(tmp_path / "pipe")
    assert "not a file" in read("INCLUDE\npipe /")


@pytest.mark.parametrize("seed", range(4))
def test_points_are_found_in_faulted_corner_point_cells(read, seed):
    rng = np.random.default_rng(seed)
    nx, ny, nz = 6, 5, 4
    plan = np.stack(np.meshgrid(np.arange(nx + 1.0), np.arange(ny + 1.0)), axis=-1)
    plan = (plan + rng.uniform(-0.2, 0.2, plan.shape)) * [100, rng.choice([80, -80])]
    lean = [0.3, -0.2] + rng.uniform(-0.05, 0.05, plan.shape)
    level = np.ones((ny + 1, nx + 1, 1))
    pillars = np.concatenate([plan, 6000 * level, plan + 100 * lean, 6100 * level], axis=-1)
    heights = rng.uniform(2, 15, (nz + 1, 2 * ny, 2 * nx))
    heights[2, :4] = 0
    surfaces = 6000 + np.cumsum(heights, axis=0) + 25 * (np.arange(2 * nx) >= 6)
    corners = np.stack([surfaces[:-1], surfaces[1:]], axis=1)
    turn = rng.uniform(0, 2 * np.pi)
    axes = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    origin = np.array([456000, 6789000])
    text = "MAPUNITS\nMETRES /\nGRIDUNIT\n'FEET' ' ' /\nSPECGRID\n6 5 4 1 F /\n"
    text += keyword("MAPAXES", origin + [9 * axes[1], [0, 0], 70 * axes[0]])
    text += keyword("ZCORN", corners) + keyword("COORD", pillars)
    text += keyword("PERMX", 1 + np.arange(nx * ny * nz))
    points, cells = [], []
    for k, j, i in np.ndindex(nz, ny, nx):
        u, v, w = rng.uniform(0.02, 0.98, 3)
        weights = np.outer([1 - v, v], [1 - u, u])
        top, bottom = (corners[k, :, 2 * j : 2 * j + 2, 2 * i : 2 * i + 2] * weights).sum((1, 2))
        depth = top + w * (bottom - top)
        place = np.tensordot(weights, (plan + (depth - 6000) * lean)[j : j + 2, i : i + 2])
        if bottom > top:
            points.append([*(origin + 0.3048 * place @ axes), (-1) ** seed * 0.3048 * depth])
            cells.append(1 + i + nx * (j + ny * k))
    points.append(np.add(points[0], [0, 0, 60]))
    box = np.stack([np.min(points, axis=0), np.max(points, axis=0)], axis=1).ravel()
    rock = read(text, mesh=box, points=points)
    assert rock["outside"] == len(cells) * [0] + [1]
    assert cells == millidarcies({"kx": rock["kx"][:-1]})


BLOCKS = (
    "DIMENS\n2 2 2 /\nDXV\n10 90 /\nDY\n2*80 2*20 /\nDZ\n4*30 4*70 /\nPERMX\n1 2 3 4 5 6 7 8 /\n"
)
TOPS = "TOPS\n3*2000 2050 /\n"
CUBE = np.array([[5, 70, 20], [15, 70, 40], [5, 90, 40], [15, 90, 60]])
FEET = 0.3048


@pytest.mark.parametrize(
    "text, settings, shift, scale, expected, notice",
    [
        (BLOCKS + TOPS, [], [0, 0, 2000], 1, [1, 6, 7, 4], "cell 1,1,1 lies at 5, 40, 2015;"),
        (BLOCKS + TOPS, [], [0, 0, -2000], [1, 1, -1], [1, 6, 7, 4], "taken as elevation"),
        (BLOCKS + TOPS, ["-flip", "j"], [0, 100, 2000], [1, -1, 1], [1, 6, 7, 4], "5, 60, 2015;"),
        (BLOCKS + TOPS, [], [0, 0, 100], [1, 1, -1], [1, 6, 7, 4], "miss the mesh"),
        ("FIELD\n" + BLOCKS + TOPS, [], [0, 0, 2000 * FEET], FEET, [1, 6, 7, 4], "as depth"),
        (BLOCKS, [], [700, 900, 0], [FEET, FEET, -FEET], [1, 6, 7, 8], "taken as feet"),
        (BLOCKS, ["-z_axis", "depth"], [0, 0, 0], 1, [1, 6, 7, 8], "taken as metres"),
        (BLOCKS, ["-box", "0,1,0,1,0,1"], [0, 0, 1], [0.01, 0.01, -0.01], [1, 6, 7, 8], "z 0 to 1"),
        (BLOCKS + "MAPAXES\n5 9 5 7 3 7 /", [], [5, 7, 0], [-1, 1, -1], [1, 6, 7, 8], "at 0, 47,"),
    ],
    ids=range(9),
)
def test_blocks_lie_where_the_deck_puts_them(read, text, settings, shift, scale, expected, notice):
    box = np.sort(shift + np.array([[0, 0, 0], [100, 100, 100]]) * scale, axis=0).T.ravel()
    rock = read(text, *settings, mesh=box, points=shift + CUBE * scale)
    assert expected == millidarcies(rock) and not any(rock["outside"])
    assert notice in read.notices


def test_a_2d_mesh_takes_a_layer_or_a_section(read):
    where = {"mesh": [0, 100, 0, 100], "points": [[5, 70], [60, 90]]}
    assert "-grid_layer" in read(BLOCKS, **where)
    assert [5, 8] == millidarcies(read(BLOCKS, "-layer", 2, **where))
    section = "DIMENS\n2 1 2 /\nPERMX\n4*100 /\nPERMZ\n1 2 3 4 /\nEND\nPERMZ\n4*9 /"
    for settings in ([], ["-cells", "2,2,1"]):
        assert [1, 2] == millidarcies(read(section, *settings, **where), "ky")


def test_j_rises_with_y_for_any_number_of_layers(read):
    where = {"mesh": [0, 1, 0, 1, 0, 1], "points": [[0.5, 0.2, 0.3], [0.5, 0.8, 0.3]]}
    for layers in (1, 2):
        text = f"DIMENS\n2 2 {layers} /\nPERMX\n{layers * '2*1 2*5 '}/"
        assert [1, 5] == millidarcies(read(text, **where))


def test_permeabilities_turn_with_the_grid(read):
    text = "DIMENS\n3*1 /\nEQUALS\nDX 1 /\nDY 1 /\nPERMX 2 /\nPERMY 7 /\n/\nMAPAXES\n1 0 0 0 0 1 /"
    rock = read(text, mesh=[0, 1, 0, 1], points=[[0.5, 0.5]])
    assert [7] == millidarcies(rock, "kx") and [2] == millidarcies(rock, "ky")


TWO = "DIMENS 2 1 1 /\n"
REFUSALS = [
    ("PERMX\n1 2 /", "f:1: no DIMENS"),
    (TWO + "PERMX\n1 2", "f:3: PERMX has no closing /"),
    (TWO + "PERMX\n1 2\nPORO\n2*.1 /", "f:4: 'PORO' in PERMX"),
    (TWO + "PERMX\n99999999999*1 /", "f:3: PERMX has 99999999999 values"),
    (TWO + "PERMX\n1,5 2,5 /", "f:3: '1,5'"),
    (TWO + "PERMX\n1 -1 /", "in cell 2,1,1, a permeability is negative"),
    (TWO + "PORO\n1 7 /", "PORO is above 1"),
    (TWO + "PORO\n2*.1 /\n.2 /", "f:4: '.2' belongs to no keyword"),
    (TWO + "BOX\n1 3 1 1 1 1 /", "f:3: '3' is no index i"),
    (TWO + "BOX\n1 1 1 1 1 1 /\nPORO\n2*.1 /", "the BOX has 1 cells"),
    (TWO + "MULTIPLY\nPERMZ 2 /\n/", "f:3: PERMZ is used before it has values"),
    (TWO + "COPY\nSWAT PORO /\n/", "computed from 'SWAT'"),
    (TWO + "EQUALS\nPORO .1 /\nPERMX\n1 2 /", "f:5:"),
    (TWO + "GDFILE\n'a.EGRID' /", "f:2: GDFILE is not read"),
    (TWO + "INCLUDE\n'none' /", "f:3: INCLUDE: there is no file 'none'"),
    (TWO + "COORD\n35*1 /", "f:3: COORD has too few values"),
    ("DIMENS 1 2 1 /\nDX\n1 2 /\nPORO\n2*.1 /", "DX differs between cells"),
    ("DIMENS 3*100000 /\nPORO 1000000000000000*.1 /", "more than the limit"),
    ("x,Porosity eff,perm (mD)\n0,.1,1", "-grid_file_columns porosity=2"),
]


@pytest.mark.parametrize("text, expected", REFUSALS, ids=[r[1] for r in REFUSALS])
def test_refusal(read, text, expected):
    message = read(text)
    assert isinstance(message, str) and expected in message


@pytest.mark.parametrize("ranks", [1, 3])
def test_gas_in_place_counts_net_active_rock(tmp_path, ranks):
    axis = np.linspace(0, 100, 5)
    mesh = write_grid(tmp_path / "m.msh", axis, axis, 2000 + axis, fracture_at=50)
    (tmp_path / "g").write_text(
        "DIMENS\n2 1 2 /\nDX\n4*50 /\nDY\n4*100 /\nDZV\n25 50 /\nTOPS\n2*2000 /\n"
        "PORO\n.1 .2 .3 .4 /\nNTG\n1 .5 1 1 /\nACTNUM\n1 1 0 1 /\n"
    )
    case = ("-mesh", mesh, "-grid_file", tmp_path / "g", "-wells w -well_w_point 50,50,2050")
    rock = "-langmuir_volume 0.1 -fracture_aperture 1e-9 -time_steps 1 -output_every 0"
    summary = simulate(tmp_path, *case, rock, ranks=ranks).summary
    net = 5000 * np.array([25, 0.5 * 25, 0, 75])
    gas = np.array([0.1, 0.2, 0.3, 0.4]) * 20e6 / (8.31 * 323) + 0.1 * 2500 * 20 / 21
    assert summary["gas_initial"] == approx(net @ gas, rel=1e-7)
    assert "25 % of the mesh is outside the grid" in " ".join(summary["warnings"])


def test_a_fault_in_one_ranks_cells_stops_all(tmp_path):
    (tmp_path / "g").write_text("DIMENS\n4 4 1 /\nPORO\n15*.1 7 /")
    assert "cell 4,4,1" in refused(tmp_path, *SMALL_2D, "-grid_file", tmp_path / "g", ranks=2)


def test_a_checkpoint_of_the_first_release_knows_its_grid(tmp_path):
    old = DATA / "checkpoint" / "version1_grid"
    case = ("-options_file", old / "case.opts", "-restart", old / "checkpoint.h5")
    resumed = simulate(tmp_path / "a", *case).summary
    whole = simulate(tmp_path / "b", *case[:2]).summary
    assert resumed["gas_produced"] == approx(whole["gas_produced"], rel=1e-9)
    (tmp_path / "g").write_text((old / "grid.inc").read_text().replace("3*4", "3*5"))
    assert "other physics" in refused(tmp_path / "c", *case, "-grid_file", tmp_path / "g")
