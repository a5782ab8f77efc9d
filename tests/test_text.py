"""The readers of src/text: each form of a file gives the clean file's result, or a message."""

import json
import random

import pytest
from harness import DATA, program, run
from pytest import approx
from scipy import constants as si

INPUTS = DATA / "text" / "inputs"
MILLIDARCY = 9.869233e-16
SCF = si.atm * si.foot**3 / (si.R * (60 + 459.67) / 1.8)
SM3 = si.atm / (si.R * 288.15)
DIMENSIONS = """number length time pressure temperature permeability viscosity diffusivity
    per_length per_pressure density concentration molar_mass content rate flux bytes""".split()


def ask(*words, cwd=None):
    """One answer for each input: its content, or the message as a string."""
    result = run(program("text_read"), *words, check=False, cwd=cwd)
    assert result.returncode in (0, 1) and not result.stderr, result.stderr
    return [json.loads(line) for line in result.stdout.split("\n")[:-1]]


@pytest.fixture
def read(tmp_path):
    def read(reader, content, *settings):
        (tmp_path / "f").write_bytes(content if isinstance(content, bytes) else content.encode())
        return ask(reader, *settings, "f", cwd=tmp_path)[0]

    return read


def close(expected):
    return approx(expected, rel=2e-6, abs=0)


# fmt: off
QUANTITIES = {
    "number": {"7%": 0.07, "1.0D-3": 1e-3, "+.5": 0.5},
    "length": {"350ft": 350 * si.foot, "2 KM": 2e3, "10µm": 1e-5, "3 in": 3 * si.inch},
    "time": {"30yr": 30 * si.Julian_year, "10d": 10 * si.day, "1d1d": 10 * si.day, "2 Hours": 7200},
    "pressure": {"5000psi": 5000 * si.psi, "0 psig": si.atm, "2MPa": 2e6, "2 mpa": 2e6, "3": 3},
    "temperature": {"130F": 327.59444, "-40 °F": 233.15, "-40degC": 233.15, "540R": 300},
    "permeability": {"0.0005mD": 5e-4 * MILLIDARCY, "100nD": 1e-4 * MILLIDARCY, "2 µm²": 2e-12},
    "viscosity": {"0.02cP": 2e-5, "2 mPa·s": 2e-3, "1e-5Pa.s": 1e-5, "11 uPa s": 1.1e-5},
    "diffusivity": {"1ft2/day": si.foot**2 / si.day, "2 cm^2/s": 2e-4},
    "per_length": {"2/ft": 2 / si.foot},
    "per_pressure": {"1e-6/psi": 1e-6 / si.psi, "1e-6 1/bar": 1e-11, "3 MPa^-1": 3e-6},
    "density": {"156.075lb/ft3": 156.075 * si.lb / si.foot**3, "2.5g/cc": 2500},
    "concentration": {"25000mol/m3": 25000, "1 scf/ft³": SCF / si.foot**3},
    "molar_mass": {"16g/mol": 0.016, "16 lb/lbmol": 0.016},
    "content": {"130scf/ton": 130 * SCF / si.short_ton, "4Sm3/t": 4e-3 * SM3},
    "rate": {"2Mscf/d": 2e3 * SCF / si.day, "2 MMSCFD": 2e6 * SCF / si.day, "1mol/s": 1},
    "flux": {"1mol/m2/s": 1, "1 mol/(m^2 s)": 1, "1scf/d/ft2": SCF / si.day / si.foot**2},
    "bytes": {"2GiB": 2**31, "5MB": 5e6},
}
BAD_QUANTITIES = {
    "5ft": "unit of a length", "5 pis": "unknown unit 'pis'", "5mPa": "milli", "psi": "not a",
    "5,000psi": "thousands", "5\xa0000": "thousands", "1.2.3": "not one number", "": "not a",
    "nan": "not a finite", "1e999": "not a finite", "1e308GPa": "too large", "0x10": "unknown",
    "5°": "unknown unit",
}
# fmt: on


@pytest.mark.parametrize("dimension", DIMENSIONS)
def test_units(dimension):
    cases = QUANTITIES[dimension]
    words = [word for text in cases for word in (DIMENSIONS.index(dimension), text)]
    assert ask("quantity", *words) == close(list(cases.values()))


@pytest.mark.parametrize("text", BAD_QUANTITIES)
def test_bad_pressure(text):
    assert BAD_QUANTITIES[text] in ask("quantity", DIMENSIONS.index("pressure"), text)[0]


def saved(rng, header, rows):
    """The table in a random mixture of the ways in which people save one."""
    separator, decimal = rng.choice([",.", ";,", ";.", "\t.", "\t,", " .", "|."])
    quote = rng.choice(["", "", '"'])
    style = rng.choice(["{!r}", "{:.17e}", "{:.17E}"])
    exponent = rng.choice("ED")
    joint = rng.choice([separator, separator + " "])

    def line(fields):
        return joint.join(quote + field + quote for field in fields) + rng.choice(["", separator])

    lines = rng.choice([[], ["Relevé des fractures", ""], ["# site: Aubépine", "% 3 by 4 m"]])
    lines = [*lines, rng.choice(["", "# "]) + line(header)]
    for row in rows:
        lines.append(
            line(style.format(x).replace(".", decimal).replace("E", exponent) for x in row)
        )
        lines += rng.choice([[], [], [""], ["# a remark, with; marks"], [separator * 2]])
    text = rng.choice(["\n", "\r\n", "\r"]).join(lines)
    return text.encode(
        rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
    )


def test_random_forms_give_the_same_table(tmp_path):
    rng = random.Random(1)
    folder = tmp_path / "données du forage"
    folder.mkdir()
    expected = {}
    for case in range(400):
        header = ["id", "x (µm)", "é", "Y"][: rng.randint(2, 4)]
        rows = [
            [rng.uniform(-1, 1) * 10 ** rng.randint(-9, 7) for _ in header]
            for _ in range(rng.randint(1, 5))
        ]
        (folder / str(case)).write_bytes(saved(rng, header, rows))
        expected[folder / str(case)] = {"header": header, "rows": rows}
    for (path, table), answer in zip(expected.items(), ask("table", *expected), strict=True):
        assert answer == table, path.read_bytes()


@pytest.mark.parametrize(
    "text, header, rows",
    [
        ("", [], []),
        ("x,y\n", ["x", "y"], []),
        ("1\t2\t3\t4\t\t\r5\t6\t\t\t\t\r", [], [[1, 2, 3, 4], [5, 6]]),
        ("1 2\t3 4\n5 6\t7 8", [], [[1, 2, 3, 4], [5, 6, 7, 8]]),
        ("1,5;2\n", [], [[1.5, 2]]),
        ("My map\n1,2,3,4\n", [], [[1, 2, 3, 4]]),
        ("Site:,A\nRows:,1\n\nx,y,z\n1,2,3\n", ["x", "y", "z"], [[1, 2, 3]]),
        ("x,y\nft,ft\n1,2\n", ["x (ft)", "y (ft)"], [[1, 2]]),
        ("p (psi) mu (Pa s)\n1 2\n", ["p (psi)", "mu (Pa s)"], [[1, 2]]),
        (",x,y\n,1,2\n", ["x", "y"], [[1, 2]]),
        ('a,b\n1,"x, ""y""\nz"\n', ["a", "b"], [[1, 'x, "y" z']]),
        ("a,b\n1,Well #2 # why\n", ["a", "b"], [[1, "Well #2"]]),
        ("a,b\n−1,２\n\x1a", ["a", "b"], [[-1, 2]]),
        ("decimal=,\n1,234 5,678\n", [], [[1.234, 5.678]]),
        # Damaged rows stay, for the caller to refuse.
        ("#N/A,#N/A\n1,2\n", [], [["#N/A", "#N/A"], [1, 2]]),
        ("oops,2\n1,2\n", [], [["oops", 2], [1, 2]]),
        ("1,2\nTotal,sum\n", [], [[1, 2], ["Total", "sum"]]),
        ("1\xa0234 5\n", [], [["1\xa0234", 5]]),
    ],
)
def test_table(read, text, header, rows):
    assert read("table", text) == {"header": header, "rows": rows}


def test_named_encoding(read):
    content = "имя,x\n1,2\n".encode("cp1251")
    assert read("table", content, "-encoding", "CP1251")["header"] == ["имя", "x"]
    assert "-text_encoding" in read("table", content, "-encoding", "runes")


def test_file_limit_and_missing_files(read, tmp_path):
    assert read("table", "1,2\n", "-limit", 4)["rows"] == [[1, 2]]
    assert "-max_file_size" in read("table", "1,2\n", "-limit", 3)
    with open(tmp_path / "huge", "wb") as file:
        file.truncate(2**30 + 1)
    huge, missing, folder = ask("table", tmp_path / "huge", tmp_path / "none", tmp_path)
    assert "-max_file_size" in huge and "No such file" in missing and "directory" in folder


@pytest.mark.parametrize(
    "text",
    [
        (INPUTS / "gas.csv").read_text(),
        "MU_cP;Z-factor(-);P [psia]\n0,027;0,95;5000\n0,0135;0,9;1500,5\n0,012;0,999;14,7\n",
        "14.7 psi,0.999,0.012cP\n1500.5 psi,0.9,1.35e-5\n5000psi,0.95,27 uPa s\n",
        "p z visc\npsi - cP\n14.7 0.999 0.012\n1500.5 0.9 0.0135\n5000 0.95 0.027\n",
    ],
)
def test_gas_table(read, text):
    pressure, z, viscosity = read("gas", text)
    assert pressure == close([14.7 * si.psi, 1500.5 * si.psi, 5000 * si.psi])
    assert z == [0.999, 0.9, 0.95] and viscosity == close([1.2e-5, 1.35e-5, 2.7e-5])


def test_schedule(read):
    expected = [
        [0, "east", "rate", close(500 * si.psi), close(1200.5e3 * SCF / si.day)],
        [0, "west", "pressure", close(2500 * si.psi), 0],
        [si.Julian_year, "", "shut", -1, 0],
        [400 * si.day, "east", "pressure", 35e5, 0],
    ]
    assert ask("schedule", INPUTS / "schedule.csv") == [expected]
    text = """Well,Time,Mode,Target,BHP limit
        east,400d,BHP,35bar
        *,1yr,Shut-in
        west,0,pressure,2500psi
        east,0,RATE,1.2005MMscf/d,500psi"""
    assert read("schedule", text) == expected
    assert read("schedule", "time_s pressure rate\n0 5e6 -\n9 shut -\n20 - 2\n30 - 0") == [
        [0, "", "pressure", 5e6, 0],
        [9, "", "shut", -1, 0],
        [20, "", "rate", -1, 2],
        [30, "", "shut", -1, 0],
    ]


GAS = "p (bar),Z,mu (cP)\n1,1,0.01\n"
SCHEDULE = "time (d),well,control,pressure (bar),rate\n"
REFUSALS = [
    ("table", b"PK\3\4....", "f is an Excel"),
    ("table", b"1,2\n3,\0", "f:2: a zero byte"),
    ("table", "1,2\n3,4".encode("utf-16")[:-1], "f:2: not valid UTF-16"),
    ("table", '1,2\n3,"4\n5,6\n', "f:2: a quote"),
    ("table", "1.5;2\n3;4,5\n", "f:2: '4,5' has a comma"),
    ("table", "a\tb\n1\t2,500\n", "f:2: in '2,500' the ','"),
    ("table", "a;b\n1;2.500\n", "f:2: in '2.500' the '.'"),
    ("table", "10,20 30,40\n", "f:1: '10,20' may be one number or two"),
    ("gas", GAS, "two or more rows"),
    ("gas", GAS + "1,200.5,0.9,0.02", "f:3: 4 fields"),
    ("gas", GAS + "2,,0.02", "f:3: a number is missing"),
    ("gas", GAS + "#DIV/0!,1,0.02", "f:3: column 'p (bar)': '#DIV/0!'"),
    ("gas", GAS + "2,-1,0.02", "f:3: Z must be positive"),
    ("gas", GAS + "3,1,0.02\n2,1,0.02", "f:4: this pressure is repeated or out of order"),
    ("gas", GAS + "2,3,0.02", "f:3: p/Z"),
    ("gas", "p (ft),Z,mu\n1,1,1e-5\n2,1,1e-5", "f:1: column 'p (ft)': 'ft' is the unit of"),
    ("gas", "p,Z,pressure\n1,1,1\n2,1,1", "f:1: the columns 'p' and 'pressure'"),
    ("gas", "p,rho,mu\n1,1,1\n2,1,1", "f:1: no Z or Bg column"),
    ("gas", "14.7,1,0.013\n5000,1,0.02", "f:1: a viscosity of 0.013"),
    ("gas", "14.7,1,1e-5\n5000,1,2e-5", "f:1: the pressures end at 5000 Pa"),
    ("schedule", SCHEDULE, "no rows"),
    ("schedule", "0,500\n", "f:1: no time column"),
    ("schedule", SCHEDULE + "0,a,presure,5", "f:2: unknown control"),
    ("schedule", SCHEDULE + "0,a,rate,5", "f:2: the row gives no rate"),
    ("schedule", SCHEDULE + "0,a,pressure,5,1", "f:2: a pressure control takes no rate"),
    ("schedule", SCHEDULE + "0,a,shut\n1,,shut", "f:3: the well is missing"),
    ("schedule", SCHEDULE + "0,a,shut\n0,A,shut", "f:3: line 2 already"),
    ("schedule", SCHEDULE + "-1,a,shut", "f:2: the time -1 is negative"),
    ("schedule", SCHEDULE + "0,a,shut\n2024-01-31,a,pressure,5", "f:2: column 'time (d)': '0'"),
    ("schedule", "time,rate,presure\n0,1,5e6", "f:1: unknown column 'presure'"),
    ("schedule", "time,pressure\n0,500", "f:2: a pressure of 500 Pa"),
    ("grid", "x,y,poro\n0,0,.1\n1,0,.1\n0,1,.1", "2 x 2 x 1 cells, but there are 3 rows"),
    ("grid", "x,y,poro\n0,0,.1\n1,1,.1\n0,1,.1\n0,1,.1", "f:5: this cell is given a second"),
    ("grid", "i,poro\n1,.1\n3,.1", "jumps from 1 to 3"),
    ("grid", "x,poro\n0,7", "f:2: a porosity of 7"),
    ("grid", "x,perm\n0,100", "f:2: a permeability of 100 m2"),
    ("grid", "poro\n0.1", "-grid_cells"),
    ("arguments", "-a 1\nb 2", "f:2: 'b' is not an option"),
    ("arguments", "-mesh my mesh.msh", "f:1: 'mesh.msh' is not an option"),
    ("arguments", '-mesh "a', "f:1: a quote"),
    ("arguments", "–mesh a", "f:1: '–mesh' starts with a typeset dash"),
    ("arguments", "-mesh=a", "not ="),
    ("arguments", "\n-options_file none", "f:2: -options_file: there is no file none"),
    ("arguments", "-options_file f", "include each other"),
    ("arguments", "---\na:\n\tb: 1", "f:3: YAML is indented with spaces"),
    ("arguments", "---\na: 1\nb:2", "f:3: YAML wants 'name: value'"),
    ("arguments", "---\na: 1\n  b: 2", "f:3: this line's indentation"),
    ("arguments", "---\na: [1,\n 2\nb: 2", "f:2: a bracket"),
    ("arguments", "---\na: &a {b: *a}", "too deeply nested"),
    ("arguments", "---\na: " + "[" * 999, "too deeply nested"),
    ("arguments", "---\n-a: 1", "f:2: in YAML an option's name has no dash"),
]


@pytest.mark.parametrize("reader, content, expected", REFUSALS, ids=[r[2] for r in REFUSALS])
def test_refusal(read, reader, content, expected):
    message = read(reader, content)
    assert isinstance(message, str) and expected in message


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_options_files_expand_in_place(tmp_path, encoding):
    folder = tmp_path / "cas d'été"
    (folder / "base").mkdir(parents=True)
    text = (DATA / "text/options/case.opts").read_text() + "-options_file 'base/é #1.opts'\n-t 1°F"
    (folder / "a.opts").write_bytes(text.replace("\n", "\r").encode(encoding))
    (folder / "base/é #1.opts").write_bytes("-c 1e-6 1/psi -d -5\r\n".encode(encoding))
    answer = ask("command", "-x", "1", "-options_file", folder / "a.opts", "-y")[0]
    assert answer["words"] == [
        *("-x", "1", "-mesh", "my mesh.msh", "-initial_pressure", "5000psi"),
        *("-well_a_box", "0,1,-2,3", "-ksp_monitor", "-c", "1e-6 1/psi", "-d", "-5"),
        *("-t", "1°F", "-y"),
    ]
    assert answer["folders"] == [str(folder), str(folder / "base")]


def test_yaml_nests_merges_and_lists(read):
    text = """---
$$: &held {pressure: 5 MPa, skin: ""}
well:
  a: {<<: *held, box: [0, 1, -2, 3]}
rocks:
  - x: {porosity: 0.1}
  - y
"""
    assert read("arguments", text.encode("utf-16"))["words"] == [
        *("-well_a_pressure", "5 MPa", "-well_a_skin", "-well_a_box", "0,1,-2,3"),
        *("-rocks_x_porosity", "0.1", "-rocks", "x,y"),
    ]


def test_yaml_includes_a_file(read, tmp_path):
    (tmp_path / "base.opts").write_text("-output run#2 # and a comment")
    words = read("arguments", "---\na: 1\noptions_file: base.opts\nb: 2\n")["words"]
    assert words == ["-a", "1", "-output", "run#2", "-b", "2"]


def test_a_pushed_prefix_names_the_options_up_to_its_pop(read):
    words = read("arguments", "-prefix_push well_a_ -skin 1 -prefix_pop -b")["words"]
    assert words == ["-well_a_skin", "1", "-b"]


def test_stray_word_on_the_command_line():
    assert "'psi' on the command line" in ask("command", "-initial_pressure", "5000", "psi")[0]
    assert "-options_file FILE" in ask("command", "case.opts")[0]
