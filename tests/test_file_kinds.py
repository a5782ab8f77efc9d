"""Forms of workbooks, decks and gas tables that other programs write, and units that we lack."""

import numpy as np
import pytest
import workbooks
from pytest import approx
from scipy import constants as si
from test_grids import keyword, millidarcies
from test_text import ask
from workbooks import Cell, pack, parts, styled, workbook


@pytest.fixture
def read(tmp_path):
    """The answer, with the notes and warnings left in read.notices."""

    def read(reader, content, *settings, points=None):
        (tmp_path / "f").write_bytes(content if isinstance(content, bytes) else content.encode())
        if points is not None:
            np.savetxt(tmp_path / "points", points)
            settings += ("-points", "points")
        answer, notices = ask(reader, "-notices", "true", *settings, "f", cwd=tmp_path)
        read.notices = "\n".join(": ".join(notice) for notice in notices)
        return answer

    return read


@pytest.mark.parametrize("start", ["", "/", "\\"])
def test_parts_may_be_named_with_backslashes(read, start):
    files = parts({"a": [["x", "y"], [1, 2]]})
    files = {start + name.replace("/", "\\").upper(): text for name, text in files.items()}
    links = start + "_RELS\\.RELS"
    files[links] = files[links].replace("xl/workbook", "\\xl\\workbook")
    assert read("table", pack(files))["rows"] == [[1, 2]]


def test_a_cell_that_holds_its_content_twice_is_read_once(read):
    value, text = "<v>10</v>", "<is><r><t>2</t></r><r><t>0</t></r></is>"
    row = [
        Cell(both, kind) for kind in ('t="inlineStr"', "") for both in (value + text, text + value)
    ]
    rows = [list("abcde"), [*row, Cell(value, 't="inlineStr"')]]
    assert read("table", workbook({"a": rows}))["rows"] == [[20, 20, 10, 10, 10]]


@pytest.mark.parametrize(
    "name, times",
    [
        ("Date", ["2021-01-01", "2021-01-01T09:59:59.99999979045242400", "2021-01-02T03:00:00.0Z"]),
        ("Time", ["PT0H0M0.000S", "PT9H59M59.99999979045242400S", "P1DT3H"]),
        ("Time", ["00:00:00.000", "1899-12-30T09:59:59.9999997904524", "P0Y0M0DT27H0M0S"]),
    ],
)
def test_strict_workbooks_give_their_times(read, name, times):
    rows = [[Cell(f"<v>{time}</v>", 't="d"'), 9 - i] for i, time in enumerate(times)]
    controls = read("schedule", workbook({"a": [[name, "Gas rate (Mscf/d)"], *rows]}))
    assert [control[0] for control in controls] == [0, 10 * si.hour, 27 * si.hour]


def test_an_unknown_unit_in_a_format_is_warned_of(read):
    files = parts({"a": [["x", "p"], [1, styled(2, workbooks.PSI)]]})
    files["xl/styles.xml"] = files["xl/styles.xml"].replace("psi", "psf")
    assert read("table", pack(files))["rows"] == [[1, 2]]
    assert "f[a]:2: a cell's format shows 'psf'" in read.notices


TOP = "BOX\n1 1 1 1 1 1 /\nPORO\n{} /\nENDBOX\n"


@pytest.mark.parametrize(
    "text, porosity",
    [
        (TOP.format(0.1) + "MULTIPLY\nPORO 2 1 1 1 1 2 2 /\n/", [0.1, 0.2, 0.1]),
        (TOP.format(0.1) + "ADD\nPORO 0.2 1 1 1 1 1 1 /\n/", [0.3, 0.1, 0.1]),
        (TOP.format(0.1) + TOP.format(0.2), [0.2, 0.1, 0.1]),
        # OPM refuses this one, and Eclipse hands values down however they were set.
        ("EQUALS\nPORO 0.1 1 1 1 1 1 1 /\n/\nMINVALUE\nPORO 0.2 1 1 1 1 3 3 /\n/", [0.1, 0.1, 0.2]),
    ],
)
def test_operations_act_on_values_from_the_top_layer(read, text, porosity):
    """The values are those of OPM 2026.4, as in the next test."""
    assert read("grid", "DIMENS\n1 1 3 /\n" + text)["porosity"] == approx(porosity)


@pytest.mark.parametrize(
    "edits, net",
    [
        ("MULTPV\n2*0.8 /", [0.8, 0.8]),
        ("EDIT\nMULTPV\n2*1.2 /\nMULTPV\n2 3 /", [1, 1.5]),
        ("EDIT\nEQUALS\nMULTPV 1.2 1 1 1 1 2 2 /\n/", [0.5, 0.6]),
        ("EDIT\nADD\nMULTPV 3 /\n/\nPROPS", [2, 2]),
        ("EDIT\nMULTIPLY\nPORO 2 /\n/", [0.5, 0.5]),
    ],
)
def test_multpv_in_edit_multiplies_that_of_grid(read, edits, net):
    text = "DIMENS\n1 1 2 /\nPORO\n2*0.1 /\nMULTPV\n2*0.5 /\n"
    assert read("grid", text + edits)["net"] == approx(net)


@pytest.mark.parametrize(
    "units, origin, notice",
    [
        ("", 1000, "MAPAXES is taken in metres"),
        ("", 304.8, "since in metres the grid would miss the mesh"),
        ("MAPUNITS\n'FEET    ' /\n", 304.8, ""),
    ],
)
def test_the_map_is_in_metres_unless_the_deck_says_otherwise(read, units, origin, notice):
    text = f"FIELD\nDIMENS\n2 1 1 /\n{units}MAPAXES\n1000 1001 1000 1000 1001 1000 /\n"
    text += keyword("DXV", [100, 100]) + keyword("DYV", [100]) + keyword("PERMX", [1, 2])
    box = f"{origin},{origin + 60},{origin},{origin + 30}"
    rock = read("grid", text, "-mesh", box, points=origin + np.array([[30, 1], [31, 1]]))
    assert [1, 2] == millidarcies(rock) and notice in read.notices


@pytest.mark.parametrize(
    "text",
    [
        "METRIC\nPVZG\n180 /\n100 0.9 0.01\n150 1* 0.03\n200 0.95 1*\n300 0.93 0.06\n400 1.1 1* /",
        "p (bar),Z,mu (cP)\n400,1.1,\n300,0.93,0.06\n200,0.95,-\n150,,0.03\n100,0.9,0.01",
    ],
)
def test_a_row_with_a_gap_keeps_its_other_value(read, text):
    kelvin = 180 + 273.15
    pressure, z, viscosity = read("gas", text)
    # The reader is asked for 180 F. Z T, and so the density, must stay that of the deck.
    scale = (180 + 459.67) / 1.8 / kelvin if "PVZG" in text else 1
    assert pressure == [1e7, 1.5e7, 2e7, 3e7] and "more lack a value" in read.notices
    assert np.array(z) * scale == approx([0.9, 0.925, 0.95, 0.93])
    assert viscosity == approx([1e-5, 3e-5, 4e-5, 6e-5])
    assert ("its Z holds at 453.15 K" in read.notices) == ("PVZG" in text)


def test_a_default_in_pvdg_keeps_the_volume_factor(read):
    text = "FIELD\nPVDG\n400 7.83 0.01\n2000 1.45 {}\n4400 0.7 0.02 /"
    assert np.array(read("gas", text.format("1*"))) == approx(
        np.array(read("gas", text.format(0.014)))
    )


@pytest.mark.parametrize(
    "reader, text, unit",
    [
        ("gas", "pressure_psf,Z,mu (cP)\n2e5,1,0.01\n4e5,1,0.01", "psf"),
        ("gas", "p (psi),Z,viscosity reyn\n1,1,2e-5\n4000,1,2e-5", "reyn"),
        ("gas", "p (psf),Z,mu (cP)\n2e5,1,0.01\n4e5,1,0.01", "psf"),
        ("gas", "FILEUNIT\nIMPERIAL /\nPVDG\n400 7.83 0.01\n4400 0.7 0.02 /", "IMPERIAL"),
        ("grid", "DIMENS\n3*1 /\nGRIDUNIT\nFTX /\nPORO\n0.1 /", "FTX"),
        ("grid", "DIMENS\n3*1 /\nMAPUNITS\nMETRONS /\nPORO\n0.1 /", "METRONS"),
        ("grid", "x,y_chains,poro\n1,1,0.1\n2,1,0.2", "chains"),
        ("survey", "md,inclination_gon,azi\n0,0,0\n100,50,0", "gon"),
        ("survey", "x,y,tvd_fathoms\n0,0,0\n100,50,0", "fathoms"),
        ("survey", "md,inc,azi,x,y\n0,0,0,5 rods,5\n100,50,0,,", "rods"),
        (
            "survey",
            "# DEPTH (Z, tvd_z) GIVEN IN vara-UNITS\nx y z\n0 0 0\n9 9 9",
            "no known length",
        ),
    ],
)
def test_an_unknown_unit_is_refused_or_warned_of(read, reader, text, unit):
    answer = read(reader, text)
    doubts = [line for line in read.notices.splitlines() if line.lower().startswith("warning")]
    assert unit in (answer if isinstance(answer, str) else "".join(doubts))
