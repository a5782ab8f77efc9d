"""The includes of src/ run one way, as docs/architecture.md says."""

import graphlib
import re

from harness import ROOT

SOURCES = ROOT / "src"


def includes():
    for path in SOURCES.rglob("*.[ch]"):
        for header in re.findall(r'^#include "(.+)"', path.read_text(), flags=re.M):
            yield str(path.relative_to(SOURCES)), header


def test_no_modules_need_each_other():
    """A module is a source with its header, and with the private header NAME_shared.h."""
    needs = graphlib.TopologicalSorter()
    for pair in includes():
        user, used = (name[:-2].removesuffix("_shared") for name in pair)
        if user != used:
            needs.add(user, used)
    assert len(list(needs.static_order())) > 100


def test_a_folder_includes_only_those_above_it_in_the_manual():
    order = re.findall(r"^\| `(\w+)/` \|", (ROOT / "docs/architecture.md").read_text(), flags=re.M)
    for pair in includes():
        if all("/" in name for name in pair):
            user, used = (order.index(name.split("/")[0]) for name in pair)
            assert used <= user, pair
