"""HTML in which a plain string is always text: only `Markup` is written as it is."""

from __future__ import annotations

import html
import io
import math
from collections.abc import Iterable, Sequence

from matplotlib import rc_context
from matplotlib.figure import Figure

STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1b1f24; background: white;
       max-width: 62rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
h1 { margin-bottom: 0 }
h2 { margin: 2rem 0 .4rem; font-size: 1.2rem; border-bottom: 1px solid #d5d9de }
p, ul { margin: .4rem 0 }
a { color: #1f5fa8 }
.quiet { color: #59616b }
.warnings { background: #fff4e5; border-left: 4px solid #d9641e; padding: .5rem 1rem;
            margin: 1rem 0 }
strong.bad { color: #b3261e }
.swatch { display: inline-block; width: 1.2em; height: .35em; margin: 0 .4em .2em 0 }
.table { overflow-x: auto }
table { border-collapse: collapse; margin: .5rem 0; font-size: 14px }
th, td { padding: .25rem .5rem; border-bottom: 1px solid #e6e9ed; text-align: right }
td { white-space: nowrap }
th:first-child, td:first-child, td[colspan] { text-align: left; white-space: normal }
td .quiet { display: block; white-space: normal; font-size: 12px }
.dense table { font-size: 11.5px }
.dense th, .dense td { padding: .25rem .3rem }
.dense th { font-weight: normal }
th { vertical-align: bottom }
figure { margin: .5rem 0; break-inside: avoid }
figure svg { width: 100%; height: auto }
"""
# The page needs no script and no other file, so the browser is told to allow none.
HEAD = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
"""


class Markup(str):
    """HTML that this package made."""


def join(parts: Iterable[object]) -> Markup:
    return Markup("".join(p if isinstance(p, Markup) else html.escape(str(p)) for p in parts))


def tag(name: str, *content: object, **attributes: object) -> Markup:
    """`class_` gives the attribute `class`."""
    pairs = "".join(f' {k.rstrip("_")}="{html.escape(str(v))}"' for k, v in attributes.items())
    return Markup(f"<{name}{pairs}>{join(content)}</{name}>")


def page(title: str, parts: Iterable[Markup]) -> str:
    body = "\n".join(parts)
    head = f"{HEAD}{tag('title', title)}<style>{STYLE}</style></head>"
    return f"{head}\n<body>\n{body}\n</body></html>\n"


def items(texts: Iterable[object]) -> Markup:
    return tag("ul", *(tag("li", text) for text in texts))


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Markup:
    """The last cell of a short row fills it."""
    lines = [tag("tr", *(tag("th", name) for name in header))]
    for *cells, last in rows:
        span = {"colspan": len(header) - len(cells)} if len(cells) + 1 < len(header) else {}
        lines.append(tag("tr", *(tag("td", cell) for cell in cells), tag("td", last, **span)))
    return tag("div", tag("table", *lines), class_="table")


def number(value: float | None, size: float = 1, zeros: bool = True) -> str:
    """value / size to three digits, or to the point. `zeros` keeps trailing ones, as in 1.00."""
    if value is None or not math.isfinite(value):
        return "–"
    value /= size
    if not 1e-4 <= abs(value) < 1e9 or (not zeros and abs(value) < 100):
        return f"{value:.3g}"
    return f"{value:,.{max(0, 2 - math.floor(math.log10(abs(value))))}f}"


def percent(fraction: float | None, sign: str = "") -> str:
    return "–" if fraction is None or math.isnan(fraction) else f"{100 * fraction:{sign}.1f} %"


def warning_box(texts: Sequence[str]) -> Markup:
    if not texts:
        return Markup()
    return tag("div", tag("strong", "Warnings"), items(texts), class_="warnings")


def remark(*sentences: str) -> Markup:
    return tag("p", " ".join(filter(None, sentences)), class_="quiet")


def chart(figure: Figure, caption: str) -> Markup:
    """The figure as SVG within the page. The salt keeps its ids apart from other figures'."""
    text = io.StringIO()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": caption}):
        no_metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(text, format="svg", metadata=no_metadata)
    svg = text.getvalue()
    return tag(
        "figure", Markup(svg[svg.index("<svg") :]), tag("figcaption", caption, class_="quiet")
    )
