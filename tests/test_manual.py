"""The manual's links lead somewhere, and its list of warnings is whole."""

import re

from harness import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(), flags=re.S)


def links(page):
    for target in re.findall(r"\]\(([^)\s:]+)\)", prose(page)):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), flags=re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_to_a_file_and_its_heading():
    broken = [
        f"{page.name}: {path.name}#{anchor}"
        for page in PAGES
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]
    assert broken == []


def test_the_readme_leads_to_every_page():
    assert set(PAGES[1:]) <= {path for path, _ in links(PAGES[0])}


def test_sources_name_pages_that_exist():
    named = {
        page
        for folder in ("examples", "include", "options", "python", "scripts", "src")
        for path in (ROOT / folder).rglob("*")
        if path.suffix in (".c", ".h", ".py", ".mk", ".opts")
        for page in re.findall(r"docs/[\w/-]+\.md", path.read_text())
    }
    assert named and [page for page in named if not (ROOT / page).exists()] == []


def test_the_table_of_warnings_has_the_codes_of_the_sources():
    sources = "".join(path.read_text() for path in (ROOT / "src").rglob("*.c"))
    calls = re.findall(r'(?:ShaleWarn|_WARN)\([^";]*"([a-z_]+)"(?:\s*: "([a-z_]+)")?', sources)
    codes = {code for call in calls for code in call if code}
    codes |= set(re.findall(r' \[([a-z_]+)\]\\n"', sources))  # as the mesher prints them
    table = prose(ROOT / "docs/reference/output.md").split("| Codes |")[1].split("\n\n")[0]
    assert set(re.findall(r"`(\w+)`", table)) == codes
