"""The libraries show what their headers declare, and nothing else."""

import re

import pytest
from harness import OUT, ROOT, run

LOADER_HOOKS = {"twogrid": {"PetscDLLibraryRegister_twogrid"}, "shaleflow": set()}


@pytest.mark.parametrize("name", LOADER_HOOKS)
def test_a_library_exports_its_header_under_a_versioned_name(name):
    library = OUT / "lib" / f"lib{name}.so"
    header = re.sub(r"/\*.*?\*/", "", (ROOT / "include" / f"{name}.h").read_text(), flags=re.S)
    declared = set(re.findall(r"\b((?:Shale|TwoGrid)\w+)(?:\(|\[\];)", header))
    symbols = run("nm", "--dynamic", "--defined-only", library).stdout
    assert len(declared) >= 5
    assert {line.split()[-1] for line in symbols.splitlines()} == declared | LOADER_HOOKS[name]
    soname = re.search(r"SONAME\s+(\S+)", run("objdump", "-p", library).stdout)[1]
    assert soname == f"lib{name}.so.0" and library.samefile(library.with_name(soname))
