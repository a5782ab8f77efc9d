"""Write small Excel workbooks, in the forms that spreadsheets and libraries give them."""

import datetime
import io
import zipfile
from dataclasses import dataclass
from xml.sax.saxutils import escape, quoteattr

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
FORMATS = [0, 14, 10, 21, r"[$-409]d\-mmm\-yy\ h:mm;@", '#,##0 "psi"', '[Red]0.0" by hand"']
DATE, PERCENT, CLOCK, OWN_DATE, PSI, RED = range(1, 7)


@dataclass
class Cell:
    """A cell as it is stored: its content, and its attributes."""

    content: str
    attributes: str = ""


def styled(number, style):
    return Cell(f"<v>{number!r}</v>", f's="{style}"')


def relationships(*links):
    items = (
        f'<Relationship Id="r{i}" Type="{LINKS}/{kind}" Target="{target}"/>'
        for i, (kind, target) in enumerate(links)
    )
    return f"<Relationships>{''.join(items)}</Relationships>"


def styles():
    codes = {164 + i: code for i, code in enumerate(FORMATS) if isinstance(code, str)}
    own = "".join(f'<numFmt numFmtId="{i}" formatCode={quoteattr(c)}/>' for i, c in codes.items())
    ids = [164 + i if isinstance(code, str) else code for i, code in enumerate(FORMATS)]
    used = "".join(f'<xf numFmtId="{i}"/>' for i in ids)
    return (
        f'<styleSheet><numFmts>{own}</numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>'
        f"<cellXfs>{used}</cellXfs></styleSheet>"
    )


def parts(sheets, inline=False, references=True, from_1904=False, tail="", settings=""):
    """sheets maps names to rows; a name that starts with a dot is hidden."""
    strings = []

    def stored(value):
        if isinstance(value, datetime.datetime):
            epoch = datetime.datetime(1904, 1, 1) if from_1904 else datetime.datetime(1899, 12, 30)
            days = (value - epoch).total_seconds() / 86400
            return styled(days, OWN_DATE if value.hour else DATE)
        if isinstance(value, str):
            runs = "".join(f"<r><t>{escape(run)}</t></r>" for run in (value[:2], value[2:]))
            runs += "<rPh><t>spoken</t></rPh>"
            strings.append(f"<si>{runs}</si>")
            if inline:
                return Cell(f"<is>{runs}</is>", 't="inlineStr"')
            return Cell(f"<v>{len(strings) - 1}</v>", 't="s"')
        if isinstance(value, Cell):
            return value
        return Cell("" if value is None else f"<v>{value!r}</v>")

    files = {}
    for number, rows in enumerate(sheets.values()):
        text = ""
        for r, row in enumerate(rows, 1):
            text += f'<row r="{r}">' if references else "<row>"
            for c, cell in enumerate(map(stored, row)):
                place = f'r="{chr(65 + c)}{r}"' if references else ""
                if cell.content or not references:
                    text += f"<c {place} {cell.attributes}>{cell.content}</c>"
            text += "</row>"
        files[f"xl/s{number}.xml"] = (
            f'<worksheet xmlns="{MAIN}"><sheetData>{text}</sheetData>{tail}</worksheet>'
        )
    listed = "".join(
        f'<x:sheet name="{name}" r:id="r{i}" state="{"hidden" if name[0] == "." else "visible"}"/>'
        for i, name in enumerate(sheets)
    )
    return {
        **files,
        "_rels/.rels": relationships(("officeDocument", "xl/workbook.xml")),
        "xl/workbook.xml": f'<x:workbook xmlns:x="{MAIN}" xmlns:r="{LINKS}"><x:workbookPr '
        f'date1904="{from_1904:d}"/><x:sheets>{listed}</x:sheets>{settings}</x:workbook>',
        "xl/_rels/workbook.xml.rels": relationships(
            *[("worksheet", ("/" + name) if inline else name[3:]) for name in files],
            ("sharedStrings", "strings.xml"),
            ("styles", "styles.xml"),
        ),
        "xl/strings.xml": f"<sst>{''.join(strings)}</sst>",
        "xl/styles.xml": styles(),
    }


def pack(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return stream.getvalue()


def workbook(sheets, **form):
    return pack(parts(sheets, **form))
