"""Workbooks, dates, histories, gas tables and surveys, as engineers have them."""

import random
from datetime import datetime, timedelta

import numpy as np
import pytest
import workbooks
from pytest import approx
from scipy import constants as si
from scipy.integrate import quad_vec
from simulation import SMALL_2D, refused, simulate, write_grid
from test_text import SCF, SM3, ask, close
from workbooks import Cell, styled, workbook

MSCFD = 1e3 * SCF / si.day


@pytest.fixture
def read(tmp_path):
    """The answer, with the notes and warnings left in read.notices."""

    def read(reader, content, *settings):
        (tmp_path / "f").write_bytes(content if isinstance(content, bytes) else content.encode())
        answer, notices = ask(reader, "-notices", "true", *settings, "f", cwd=tmp_path)
        read.notices = "\n".join(": ".join(notice) for notice in notices)
        return answer

    return read


def history(controls):
    """Days and Mscf/d."""
    assert isinstance(controls, list), controls
    return [approx((c[0] / si.day, c[4] / MSCFD), rel=2e-6) for c in controls]


def test_random_workbooks_give_their_schedule(tmp_path):
    rng = random.Random(3)
    expected = []
    for case in range(60):
        start = datetime(1990, 1, 1) + timedelta(days=rng.randrange(15000))
        days = [0, *sorted(rng.sample(range(1, 9000), 4))]
        rows = [[start + timedelta(days=d / 4), rng.uniform(1, 9), "ok", 0] for d in days]
        expected.append([(d / 4, row[1]) for d, row in zip(days, rows, strict=True)])
        for row in rows:
            forms = [Cell(f"<f>A1</f><v>{row[1]!r}</v>"), styled(row[1], workbooks.RED)]
            row[1] = rng.choice([row[1], repr(row[1]), *forms])
        rng.shuffle(rows)
        header = rng.choice(
            [
                [["Date", "Gas Rate (Mscf/d)", "Remark", "Oil Rate (bbl/d)"]],
                [["Date", "Gas\nRate", "Remark", "Water"], [None, "Mcf/d", None, "stb/d"]],
            ]
        )
        titles = rng.choice([[], [["Daily report"], []], [["Location", 31.2, -93.1], []]])
        rows = [*titles, *header, *rows, *rng.choice([[], [["Total", 99]], [[], ["Source: us"]]])]
        indent = rng.randrange(3) * [None]
        sheets = [("Data", [indent + row for row in rows]), ("About", [["Depth", 1], ["Pay", 2]])]
        sheets.append((".old", rows))
        rng.shuffle(sheets)
        form = {name: rng.random() < 0.5 for name in ("inline", "references", "from_1904")}
        (tmp_path / str(case)).write_bytes(workbook(dict(sheets), **form))
    answers = ask("schedule", *range(60), cwd=tmp_path)
    assert [history(answer) for answer in answers] == expected


def test_styles_give_cells_their_meaning(read):
    rows = [["x", "porosity (%)"], [0, styled(0.075, workbooks.PERCENT)], [1, 8]]
    assert read("table", workbook({"a": rows}))["rows"] == [[0, 0.075], [1, 8]]
    rows = [
        ["Well", "Date", "Time", "BHP"],
        ["a", datetime(2021, 1, 1), styled(0.25, workbooks.CLOCK), styled(900, workbooks.PSI)],
        [None, datetime(2021, 1, 2), styled(0.5, workbooks.CLOCK), Cell("<v>#N/A</v>", 't="e"')],
        [None, datetime(2021, 1, 3), styled(0.75, workbooks.CLOCK), "50 bar"],
    ]
    merged = '<mergeCells><mergeCell ref="A2:A4"/></mergeCells>'
    assert read("schedule", workbook({"a": rows}, tail=merged)) == [
        [0, "a", "pressure", close(900 * si.psi), 0],
        [2.5 * si.day, "a", "pressure", 5e6, 0],
    ]
    assert "warning: f[a]:3: no value" in read.notices


def test_sheet_of_names_and_values(read):
    rows = [["Field", "North"], ["# Stages", 10], ["Spacing"], ["Net pay", 80, "ft"]]
    assert read("table", workbook({"a": rows}), "-pairs", "true") == {
        "header": ["Field", "# Stages", "Spacing", "Net pay (ft)"],
        "rows": [["North", 10, "", 80]],
    }


RATES = [["time (day)", "rate (Mscf/d)"], [0, 3], [31, 2]]
TWO_CASES = workbook({"low": RATES, "high": [*RATES, [60, 9]]})


def test_a_sheet_is_named_or_numbered(read):
    for sheet in ("HIGH", 2):
        assert history(read("schedule", TWO_CASES, "-sheet", sheet)) == [(0, 3), (31, 2), (60, 9)]


def test_workbook_limits(read):
    long = workbook({"a": [RATES[0], *[[day, 1] for day in range(500)]]})
    assert "unpacks to more than the limit" in read("schedule", long, "-limit", len(long))
    wide = '<row><c r="XFD{}"><v>1</v></c></row>'
    sheet = f"<w><sheetData>{''.join(map(wide.format, range(1, 2000)))}</sheetData></w>"
    files = workbooks.parts({"a": []})
    assert "cells" in read("table", workbooks.pack({**files, "xl/s0.xml": sheet}))
    entities = '<!DOCTYPE w [<!ENTITY a "1">]><w>&a;</w>'
    assert "damaged" in read("table", workbooks.pack({**files, "xl/s0.xml": entities}))


# fmt: off
DATE_FORMS = [
    "%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%-m/%-d/%y", "%d.%m.%Y", "%d-%m-%Y",
    "%d-%b-%y", "%d %B %Y", "%b %-d, %Y", "%d%b%Y", "%A, %B %d, %Y", "%-d '%b' %Y", "%Y年%m月%d日",
    "%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%d %H:%M:%S.000+02:00", "%m/%d/%Y %I:%M %p", "serial",
]
# fmt: on


def test_random_dates_in_every_form(tmp_path):
    rng = random.Random(4)
    expected = []
    for case, form in enumerate(5 * DATE_FORMS):
        start = datetime(rng.randint(1985, 2030), rng.randint(1, 12), rng.randint(13, 28))
        step = 1 / 24 if "%M" in form else 1
        days = [0, *(n * step for n in sorted(rng.sample(range(1, 900), 12)))]
        separator = rng.choice(",;\t")
        lines = [f"Date{separator}rate (Mscf/d)"]
        for day in days:
            date = start + timedelta(days=day)
            serial = (date - datetime(1899, 12, 30)).days
            text = str(serial) if form == "serial" else date.strftime(form)
            lines.append((f'"{text}"' if separator in text else text) + f"{separator}3")
        (tmp_path / str(case)).write_text("\n".join(lines))
        expected.append([(day, 3) for day in days])
    answers = ask("schedule", *range(len(expected)), cwd=tmp_path)
    assert [history(answer) for answer in answers] == expected


STEPS = [(0, 3), (31, 2), (59, 0)]
AMBIGUOUS = "date,rate (Mscf/d)\n01/01/2021,3\n01/02/2021,2\n01/03/2021,0"
FIELD = "Days,Gas Volume,Gas Lift,Casing Pressure,Sandface Pressure\n,MMscf,MMscf,psi(a),psi(a)\n"


@pytest.mark.parametrize(
    "text, settings, expected",
    [
        ("Days,Gas Rate (Mscf/d)\n0,3\n31,2\n59,0", [], STEPS),
        ("time (day),rate (Mscf/d)\n44197,3\n44228,2\n44256,0", [], STEPS),
        ("time,rate\n0,3Mscf/d\n31 d,2 Mscf/d\n59day,0", [], STEPS),
        (AMBIGUOUS, ["-date_order", "dmy"], STEPS),
        (AMBIGUOUS, ["-date_order", "mdy"], [(0, 3), (1, 2), (2, 0)]),
        (AMBIGUOUS.replace("date", "Date (dd/mm/yyyy)"), [], STEPS),
        ("date,q (Mscf/d)\n2021-01-11,3\n2021-02-11,2", ["-start_date", "1 Jan 2021"],
         [(10, 3), (41, 2)]),
        ("date,q (Mscf/d)\n2020-12-11,3\n2021-02-01,2", ["-start_date", "20210101"], STEPS[:2]),
        ("Month,Days,Gas (Mcf)\nJan-21,31,93\nFeb-21,20,56\nMar-21,0,0", [], STEPS),
        ("Year,Month,Gas (Mcf)\n2021,1,93\n2021,2,56", [], STEPS[:2]),
        ("Date,Gas (Mcf)\n2021-01-31,93\n2021-02-28,56\n2021-03-31,0", [], STEPS),
        ("Days,Cum Gas (Mscf)\n31,93\n59,149\n90,149", [], STEPS),
        (FIELD + "1,.003,9,900,999\n2,,9,900,\n3,.002,9,800,888", [], [(0, 3), (1, 0), (2, 2)]),
        ("A,B,C\n0,7,3\n31,7,2\n59,7,0", ["-columns", "time=a (day),rate=3 (Mscf/d)"], STEPS),
        ('day,rate (scf/d)\n0,"3,000.0"\n31,"2,000"\n59,0', [], STEPS),
    ],
)  # fmt: skip
def test_history(read, text, settings, expected):
    assert history(read("schedule", text, *settings)) == expected


def test_a_bottom_hole_pressure_is_a_limit_but_not_in_a_history(read):
    header = "time (days),Gas Rate (Mscf/d),BHP (bar)"
    assert read("schedule", f"{header}\n0,3,200")[0][2:4] == ["rate", 2e7]
    assert read("schedule", f"{header},Water Rate (bbl/d)\n0,3,200,5")[0][2:4] == ["rate", -1]


def test_other_columns_are_listed_and_pressures_can_lead(read):
    text = FIELD + "0,1,9,900,1000\n1,0,9,950,1100\n2,1,9,800,\n3,1,9,800,900"
    assert read("schedule", text, "-control", "pressure") == [
        [0, "", "pressure", close(1000 * si.psi), 0],
        [si.day, "", "shut", -1, 0],
        [3 * si.day, "", "pressure", close(900 * si.psi), 0],
    ]
    assert "ignored columns: 'Gas Lift (MMscf)', 'Casing Pressure (psi(a))';" in read.notices
    text = "time (d),pressure (bar),gas (Mscf)\n0,50,7\n1,40,6"
    assert [control[2:4] for control in read("schedule", text)] == [
        ["pressure", 5e6],
        ["pressure", 4e6],
    ]


PRESSURES = np.array([400, 2000, 3200, 4400]) * si.psi
Z = np.array([0.972, 0.9, 0.908, 0.961])
VISCOSITY = np.array([0.0133, 0.0166, 0.0203, 0.0242])
BG = Z * si.R * (180 + 459.67) / 1.8 / PRESSURES
FIELD_GAS = (PRESSURES / si.psi, BG * 1e3 * SCF / si.barrel, VISCOSITY)


def rows_of(*columns, joint=" "):
    return "".join(joint.join(f"{x:.9g}" for x in row) + "\n" for row in zip(*columns, strict=True))


@pytest.mark.parametrize(
    "text, settings",
    [
        ("PVDG\n" + rows_of(*FIELD_GAS) + "/", []),
        ("PVDG\n" + rows_of(PRESSURES, BG * SM3, VISCOSITY / 1e3), []),
        ("PVDG -- dry\n" + rows_of(PRESSURES / 1e5, BG * SM3, VISCOSITY) + "/\n/\n",
         ["-region", 2]),
        ("RUNSPEC\nTITLE\nLAB\nFIELD\nPROPS\nPVDG\n300 1* 1*\n" + rows_of(*FIELD_GAS)
         + "/\nPVTW\n1 /", []),
        ("PVZG\n180 /\n" + rows_of(FIELD_GAS[0], Z, VISCOSITY) + "/", ["-units", "field"]),
        ("pressure (psi),Bg (rb/Mscf),viscosity (cP)\n" + rows_of(*FIELD_GAS, joint=","), []),
        ("PVDG\np (psi),Gas FVF,mu (cP)\n" + rows_of(*FIELD_GAS, joint=","), []),
        ("p,Eg (Sm3/m3),mu (cP)\n" + rows_of(PRESSURES, 1 / (BG * SM3), VISCOSITY, joint=","), []),
        (
            "Pressure (psig),Deviation Factor Z,Two-Phase Z Factor,Calculated Gas Viscosity (cp)\n"
            + rows_of(((PRESSURES - si.atm) / si.psi)[::-1], Z[::-1], Z, VISCOSITY[::-1], joint=",")
            + "0,1,,\n(1) Bottom-hole sample",
            [],
        ),
        (
            "Depletion study,,\n,Deviation,Gas\nPressure,Factor,Viscosity\npsia,-,cp\n"
            + rows_of(FIELD_GAS[0], Z, VISCOSITY, joint=","),
            [],
        ),
    ],
    ids=range(10),
)  # fmt: skip
def test_one_gas_in_every_form(read, text, settings):
    assert read("gas", text, *settings) == [close(PRESSURES), close(Z), close(VISCOSITY / 1e3)]


def test_minimum_curvature_follows_great_circles(read):
    rng = np.random.default_rng(5)
    depths = np.cumsum(rng.uniform(10, 200, 12))
    inclinations, azimuths = rng.uniform(0, 80, 12), rng.uniform(0, 360, 12)
    i, a = np.radians(inclinations), np.radians(azimuths)
    tangents = np.stack([np.sin(i) * np.sin(a), np.sin(i) * np.cos(a), -np.cos(i)], axis=1)
    end = np.array([1.0, 2, 3])
    for s, t, length in zip(tangents, tangents[1:], np.diff(depths), strict=False):
        turn = np.arccos(s @ t)
        shares = quad_vec(lambda f, turn=turn: np.sin(np.array([1 - f, f]) * turn), 0, 1)[0]
        end += si.foot * length * (shares @ [s, t]) / np.sin(turn)
    text = "Measured_Depth Incl. Azim.\nft deg deg\n"
    path = read("survey", text + rows_of(depths, inclinations, azimuths), "-start", "1,2,3")
    assert path[0] == [1, 2, 3] and path[-1] == approx(end, abs=1e-4)
    length = np.linalg.norm(np.diff(path, axis=0), axis=1).sum()
    assert length == approx(si.foot * (depths[-1] - depths[0]), rel=2e-5)


@pytest.mark.parametrize(
    "text, settings, first, last",
    [
        ("MD,INC,AZI\n0,0,\n100,0,\n257.0796,90,S90E", [], [0, 0, 0], [100, 0, -200]),
        ("MD,INC,AZI\n0,0,0\n100,0,0", ["-z_axis", "depth", "-interval", "20,70"],
         [0, 0, 20], [0, 0, 70]),
        ("# WELL\nMD X Y Z TVD AZIM INCL\n#===\n0 5 6 30 0 0 0\n99 7 8 -60 90 0 0", [],
         [5, 6, 30], [7, 8, -60]),
        ("Easting,Northing,TVDSS\n5,6,100\n7,8,200", [], [5, 6, -100], [7, 8, -200]),
        ("Easting,Northing,TVDSS\n5,6,-100\n7,8,-200", [], [5, 6, -100], [7, 8, -200]),
        ("x,y,z\n5,6,100\n7,8,200", ["-z_axis", "depth"], [5, 6, 100], [7, 8, 200]),
        ("Measured Depth,TVD\n15,13\n0,0\n10,10", ["-azimuth", 0], [0, 0, 0], [0, 4, -13]),
        ("MD (ft),TVD,N/S,E/W\n0,0,0,0\n13,12,3,4", [], [0, 0, 0], [1.2192, 0.9144, -3.6576]),
    ],
)  # fmt: skip
def test_survey(read, text, settings, first, last):
    path = read("survey", text, *settings)
    assert [path[0], path[-1]] == [approx(first, abs=1e-4), approx(last, abs=1e-4)]


FORMULA = [RATES[0], [0, Cell("<f>1+2</f><v>0</v>")], [1, 2]]
MANGLED = [["date", "q"], [datetime(2021, 12, 1), 1], ["13/01/2021", 1]]
REFUSALS = [
    ("schedule", AMBIGUOUS, "give -date_order dmy or mdy"),
    ("schedule", "date,q\n13/01/2021,1\n01/14/2021,1", "f:3: '01/14/2021' has day and month"),
    ("schedule", "date,q\n2021-02-28,1\n2021-02-30,1", "f:3: column 'date': '2021-02-30' is not"),
    ("schedule", "date,q\n21-01-13,1\n21-01-14,1", "dmy or ymd"),
    ("schedule", "date,gas\n2021-01-01,1\n2021-01-02,1", "column 'gas' has no unit"),
    ("schedule", "day,a (Mscf/d),b (Mscf/d)\n0,1,2", "-schedule_columns rate=2"),
    ("schedule", "day,rate (Mscf/d),Target Pressure\n0,1,2", "-schedule_columns pressure=3"),
    ("schedule", "day,gas (Mscf)\n" + rows_of(range(9), range(9), joint=","), "cumulative=2"),
    ("schedule", TWO_CASES, "'low', 'high' fit equally well; name one with -schedule_sheet"),
    ("schedule", workbook({"a": MANGLED}), "swapped day and month"),
    ("schedule", workbook({"a": [RATES[0], [0, Cell("<f>1+2</f>")]]}), "f[a]:2: column 'rate"),
    ("schedule", workbook({"a": FORMULA}, settings='<calcPr fullCalcOnLoad="1"/>'), "recalculate"),
    ("schedule", workbook({"a": [RATES[0], [0, Cell("<v>#REF!</v>", 't="e"')]]}), "#REF!"),
    ("schedule", TWO_CASES[:-30], "cut short"),
    ("schedule", workbooks.pack({"content.xml": ""}), "(.ods); save it as .xlsx"),
    ("gas", rows_of(PRESSURES, BG * SM3, VISCOSITY / 1e3), "f:1: no gas has Z = 0.044"),
    ("gas", "4e7 0.7 2e-5\n5e7 0.6 3e-5", "falling so fast"),
    ("gas", "METRIC\nPVDG\n" + rows_of(*FIELD_GAS), "-gas_table_units"),
    ("gas", "PVDG\n400 7.8 0.013\n800 3.8 /", "f:3: PVDG ends within a row"),
    ("gas", "PVTG\n400 0 7.8 0.013 /", "wet gas"),
    ("survey", "0,0,0\n9,0,0", "-path_columns"),
    ("survey", "MD,TVD\n0,0\n9,8", "give -path_azimuth"),
    ("survey", "MD,INC,AZI\n0,0,0\n9,200,0", "f:3: an inclination"),
]


@pytest.mark.parametrize("reader, content, expected", REFUSALS, ids=[r[2] for r in REFUSALS])
def test_refusal(read, reader, content, expected):
    message = read(reader, content)
    assert isinstance(message, str) and expected in message


def test_a_survey_drains_as_its_corners_do(tmp_path):
    axis = np.linspace(0, 100, 4 + 1)
    case = ("-mesh", write_grid(tmp_path / "m.msh", axis, axis, 2000 + axis, fracture_at=50))
    case += ("-wells w -time_steps 1 -output_every 0 -pc_type cholesky -well_w_path",)
    (tmp_path / "s.csv").write_text("MD,INC,AZI\n0,0,0\n2010,0,0\n2072.832,90,90\n2120,90,90")
    corners = ",".join(f"{x},30,2050" for x in np.linspace(5, 95, 400))
    listed = simulate(tmp_path / "a", *case, corners)
    surveyed = simulate(
        tmp_path / "b", *case, tmp_path / "s.csv", "-well_w_path_start 5,30,0", ranks=2
    )
    assert surveyed.summary["gas_produced"] == approx(listed.summary["gas_produced"], rel=1e-8)
    assert "z is taken as depth" in surveyed.stdout


@pytest.mark.parametrize(
    "text, expected",
    [
        ("time (yr),pressure (bar)\n2,50\n3,40", "lies after the run"),
        ("time,pressure (bar)\n0,50\n31,40", "within the first 31 s"),
        ("time (day),rate\n0,3\n31,2", "without a unit"),
    ],
)
def test_implausible_schedules_are_warned_of(tmp_path, text, expected):
    (tmp_path / "s.csv").write_text(text)
    case = (*SMALL_2D, "-time_end 1yr -time_steps 2 -output_every 0 -schedule", tmp_path / "s.csv")
    assert expected in " ".join(simulate(tmp_path, *case).summary["warnings"])


def test_days_are_not_taken_for_seconds(tmp_path):
    (tmp_path / "s.csv").write_text("time,rate (Mscf/d)\n0,3\n31,2\n60,0\n91,2")
    message = refused(tmp_path, *SMALL_2D, "-time_end 1yr -schedule", tmp_path / "s.csv", ranks=2)
    assert "'time (day)'" in message


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Month,Gas (Mcf)\nJan-21,93\nFeb-21,56\nApr-21,30",
         [(0, 3), (31, 2), (59, 0), (90, 1)]),
        ("Date,Gas (Mcf)\n2021-01-31,93\n2021-02-28,56\n2021-04-30,30",
         [(0, 3), (31, 2), (59, 0), (90, 1)]),
        ("Days On,Gas (Mcf)\n1,4\n2,3\n3,2\n4,5\n9,1",
         [(0, 4), (1, 3), (2, 2), (3, 5), (4, 0), (8, 1)]),
        ('Day,Gas MCFD\n0,"1,200"\n1,950\n,0', [(0, 1200), (1, 950)]),
        ("Day,Gas (Mcf/d),Water (bbl)\n0,3,1\n1,-999,1\n2,2,1", [(0, 3), (2, 2)]),
        ("Time(day),PROS(ft3/day)\n0,3000\n31,2000", [(0, 3), (31, 2)]),
        ("DAY   GAS RATE   WATER\n      (Mscf/d)   (bbl)\n---   ---\n0     3          7\n"
         "5                7\n31    2          7", [(0, 3), (31, 2)]),
        ("Porosity,0.07,,Day,Gas (Mcf/d)\nDepth,9000,,0,3\n,,,31,2\nby,me", [(0, 3), (31, 2)]),
    ],
    ids=["month", "month end", "day", "thousands", "sentinel", "cubic", "aligned", "beside"],
)  # fmt: skip
def test_gaps_and_layouts_of_histories(read, text, expected):
    assert history(read("schedule", text)) == expected


def test_a_gauge_that_reads_zero_does_not_open_the_well(read):
    text = "Day,Gas (Mcf),BHP (psig)\n0,3,900\n1,3,0\n2,3,800"
    assert [row[0] for row in read("schedule", text, "-control", "pressure")] == [0, 2 * 86400]


PETREL = "# WELL HEAD X-COORDINATE: 0 (m)\n# DEPTH (Z, tvd_z) GIVEN IN ft-UNITS\nMD X Y Z\n"
TWO_WELLS = "Well,MD,Incl,Azim True\nA,0,0,0\nA,50,0,0\nB,0,90,90\n,100,90,90"


@pytest.mark.parametrize(
    ("text", "settings", "expected"),
    [
        (PETREL + "0 0 0 0\n1000 0 0 -1000\n2000 304.8 0 -1000", [], [304.8, 0, -304.8]),
        ("TVD,N/S,E/W\n0,0 N,0 E\n90,10 S,20.5 W", [], [-20.5, -10, -90]),
        (TWO_WELLS, ["-well", "b"], [100, 0, 0]),
        (TWO_WELLS, ["-well", "c"], "several wells"),
        ("md,inc,azi\n0,0,0\n100,0.785,1.57\n200,1.571,1.57", [], "radians"),
        ("MD,X,Y,TVD\n0,0,0,0\n1000,0,0,1000\n3000,609.6,0,1000", [], "each column's unit"),
    ],
)
def test_habits_of_survey_reports(read, text, settings, expected):
    found = read("survey", text, *settings)
    assert (
        expected in found
        if isinstance(expected, str)
        else found[-1] == pytest.approx(expected, abs=1e-9)
    )
