"""Compare the reader of Eclipse grids with OPM's parser and with resdata.

Random decks are read by OPM and by build/tests/text_read, and so are the grids of a data folder.
"""

import argparse
import json
import os
import random
import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from opm.io.ecl_state import EclipseState
from opm.io.parser import Parser
from resdata.grid import Grid

READER = Path(os.environ.get("SHALEFLOW_OUT", ".")).resolve() / "build/tests/text_read"
MILLIDARCY = 9.869232667160130e-16
SHAPE = (5, 4, 3)
CELLS = 60
FORMULAS = "MULTA POLY MULTIPLY MULTX ADDX COPY MAXLIM MINLIM MULTP ABS INV".split()


def read(path: Path, *settings: object) -> Any:
    command = [str(word) for word in (READER, "grid", *settings, path)]
    return json.loads(subprocess.run(command, capture_output=True, check=False).stdout)


def read_at(path: Path, points: Any, *settings: object) -> Any:
    box = np.stack([points.min(axis=0), points.max(axis=0)], axis=1).ravel()
    with TemporaryDirectory() as folder:
        np.savetxt(f"{folder}/points", points, fmt="%.10f")
        mesh = ",".join(map(str, box))
        return read(path, "-mesh", mesh, "-points", f"{folder}/points", *settings)


def keyword(name: str, values: Any) -> str:
    return f"{name}\n" + "\n".join(map(str, values)) + " /\n"


def random_box(rng: random.Random) -> tuple[list[str], int]:
    ends = [sorted(rng.choices(range(1, n + 1), k=2)) for n in SHAPE]
    return [str(end) for pair in ends for end in pair], int(np.prod(np.diff(ends) + 1))


def random_edits(rng: random.Random) -> str:
    text, size = "", CELLS
    for _ in range(10):
        kinds = "BOX ENDBOX values EQUALS ADD MULTIPLY COPY MINVALUE MAXVALUE OPERATE"
        kind = rng.choice([*kinds.split(), "EQUALREG", "ADDREG", "MULTIREG", "COPYREG"])
        target, source = rng.sample(["PERMX", "PERMY", "PERMZ"], 2)
        value = source if kind.startswith("COPY") else rng.randint(1, 9)
        pair = f"{value} {target}" if kind.startswith("COPY") else f"{target} {value}"
        if kind == "BOX":
            box, size = random_box(rng)
            text += keyword("BOX", box)
        elif kind == "ENDBOX":
            text, size = text + "ENDBOX\n", CELLS
        elif kind == "values":
            text += keyword(target, [rng.randint(1, 99) for _ in range(size)])
        elif kind.endswith("REG"):
            text += f"{kind}\n{pair} {rng.randint(1, 2)} {rng.choice(['M', 'F', '1*'])} /\n/\n"
        else:
            text += kind + "\n"
            for _ in range(rng.randint(1, 3)):
                box = random_box(rng)[0]
                box = rng.choice([box, 6 * ["1*"], 4 * ["1*"] + box[4:]])
                if kind == "OPERATE":
                    text += f"{target} {' '.join(box)} {rng.choice(FORMULAS)} {source} 2 1 /\n"
                else:
                    text += f"{pair} {' '.join(box)} /\n"
            text += "/\n"
    return text


def random_deck(rng: random.Random, system: str) -> tuple[str, Any]:
    """A whole deck, and the plan of its cells' centres in its own unit."""
    widths = [np.array([rng.randint(10, 90) for _ in range(n)]) for n in SHAPE[:2]]
    options = rng.choice(["", "GRIDOPTS\nYES 2 /\n"])
    text = f"RUNSPEC\n{keyword('DIMENS', SHAPE)}GAS\n{system}\n{options}GRID\n"
    text += keyword("DX", np.tile(widths[0], 12)) + keyword("DY", np.tile(widths[1].repeat(5), 3))
    text += keyword("DZ", np.repeat([rng.randint(2, 20) for _ in range(3)], 20))
    text += keyword("TOPS", [rng.randint(2000, 2030) for _ in range(20)])
    for name in ("MULTNUM", "FLUXNUM"):
        text += keyword(name, [1, 2, *rng.choices([1, 2], k=CELLS - 2)])
    # The top layer is active, since OPM does not hand an inactive cell's porosity down.
    text += keyword("ACTNUM", 20 * [1] + rng.choices([0, 1, 1], k=CELLS - 20))
    text += keyword("NTG", rng.choices([0.5, 1], k=CELLS))
    text += "BOX\n1 5 1 4 1 1 /\n" + keyword("PORO", rng.choices([0.1, 0.2], k=20)) + "ENDBOX\n"
    for name in ("PERMX", "PERMY", "PERMZ"):
        text += keyword(name, [rng.randint(1, 99) for _ in range(CELLS)])
    text += f"MULTIPLY\nPORO 1.5 {' '.join(random_box(rng)[0])} /\n/\n"
    text += keyword("MULTPV", rng.choices([0.5, 1], k=CELLS)) + random_edits(rng) + "ENDBOX\nEDIT\n"
    for operation in rng.choices(["EQUALS", "ADD", "MULTIPLY"], k=2):
        text += f"{operation}\nMULTPV 1.2 {' '.join(random_box(rng)[0])} /\n/\n"
    return text, [np.cumsum(w) - w / 2 for w in widths]


def compare_decks(count: int, folder: Path) -> bool:
    rng, worst, cells, differing = random.Random(1), 0.0, 0, 0
    for _ in range(count):
        system, unit = rng.choice([("METRIC", 1), ("FIELD", 0.3048), ("LAB", 0.01)])
        text, (x, y) = random_deck(rng, system)
        state = EclipseState(Parser().parse_string(text))
        active = np.array(text.split("ACTNUM")[1].split()[:CELLS]) == "1"
        depths = [state.grid().getCellDepth(cell) for cell in range(CELLS)]
        points = np.stack([unit * np.tile(x, 12), unit * np.tile(y.repeat(5), 3), depths], axis=1)
        (folder / "deck").write_text(text)
        ours = read_at(folder / "deck", points)
        theirs = state.field_props()
        pairs = {"kx": theirs["PERMX"] * theirs["NTG"], "ky": theirs["PERMY"] * theirs["NTG"]}
        pairs |= {"kz": theirs["PERMZ"], "porosity": theirs["PORO"]}
        volumes = np.array([state.grid().getCellVolume(cell) for cell in range(CELLS)])[active]
        pairs["net"] = theirs["PORV"] / (theirs["PORO"] * volumes)
        error = max(abs(np.array(ours[k])[active] / v - 1).max() for k, v in pairs.items())
        differing += error > 1e-9 or any(ours["outside"]) or any(ours["inactive"] == active)
        worst, cells = max(worst, error), cells + active.sum()
    print(f"{count} random decks, {cells} active cells: {differing} decks differ from OPM's;")
    print(f"  the largest relative difference is {worst:.1e}")
    return differing == 0


def compare_corner_points(path: Path) -> bool:
    text = path.read_text()
    grid = Grid.load_from_grdecl(str(path))
    count = grid.get_global_size()
    points = np.array([grid.get_xyz(global_index=cell) for cell in range(count)])
    active = np.array([grid.active(global_index=cell) for cell in range(count)])
    ours = read_at(path, points)
    solid = np.array([grid.cell_dz(global_index=cell) > 0 for cell in range(count)])
    good = np.array_equal(np.array(ours["inactive"])[solid], ~active[solid])
    good &= not any(ours["outside"])
    deck = Parser().parse_string(text)
    for name, key, unit in (("PORO", "porosity", 1), ("PERMX", "kx", MILLIDARCY)):
        theirs = np.array(deck[name].get_raw_array())
        good &= np.allclose(np.array(ours[key])[active] / unit, theirs[active], rtol=1e-9)
    # Without its geometry, every cell of the grid is met once. An inactive one counts as 0.
    with TemporaryDirectory() as folder:
        bare = Path(folder) / "bare"
        bare.write_text(re.sub(r"^(COORD|ZCORN)\b[^/]*/", "", text, flags=re.MULTILINE))
        whole = read(bare)
    porosity, along_x = (np.mean(np.array(whole[key]) * active) for key in ("porosity", "kx"))
    print(f"{path.name}: {active.sum()} of {count} cells active, values at resdata's centres")
    print(f"  {'agree' if good else 'DIFFER'}; over all cells, mean porosity", end=" ")
    print(f"{porosity:.6f} and {along_x / MILLIDARCY:.3f} mD")
    return bool(good)


def compare_section(path: Path) -> bool:
    theirs = np.array(Parser().parse_string(path.read_text())["PERMX"].get_raw_array())
    ours = np.array(read(path, "-cells", "100,1,20")["kx"]) / MILLIDARCY
    good = np.allclose(ours, theirs, rtol=1e-9)
    print(f"{path.name}: {len(ours)} values {'agree' if good else 'DIFFER'}", end="; ")
    print(f"mean {ours.mean():.3f} mD")
    return bool(good)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "data", type=Path, nargs="?", help="searched for *.grdecl and SPE10 model 1"
    )
    parser.add_argument("--decks", type=int, default=300)
    arguments = parser.parse_args()
    with TemporaryDirectory() as folder:
        results = [compare_decks(arguments.decks, Path(folder))]
    if arguments.data:
        results += map(compare_corner_points, sorted(arguments.data.rglob("*.grdecl")))
        results += map(compare_section, arguments.data.rglob("PERM_SPE10MODEL1.INC"))
    sys.exit(not all(results))


if __name__ == "__main__":
    main()
