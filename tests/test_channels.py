"""Lines in a 3D mesh carry no flow, and the run says so."""

from mesh_cases import box, encode
from simulation import simulate


def test_groups_of_lines_are_named_in_a_warning(tmp_path):
    model = box(3, 2, 1).add([(4, 13), (13, 22)], 5).add([(0, 1)], 6)
    model.names = {(1, 5): "karst", (1, 6): "domain_boundary_line"}
    (tmp_path / "box.msh").write_bytes(encode(model))
    saved = ("-mesh_save", tmp_path / "box.h5")
    first = simulate(tmp_path / "a", "-mesh", tmp_path / "box.msh", "-time_steps 1", *saved)
    again = simulate(tmp_path / "b", "-mesh", tmp_path / "box.h5", "-time_steps 1", ranks=2)
    for results in (first, again):
        assert any("in group karst. They" in text for text in results.summary["warnings"])
