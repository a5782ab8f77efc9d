"""The files that a run leaves, and what it says when it cannot run."""

import os
import shutil

import numpy as np
import pytest
from harness import DATA, SHALEFLOW, run
from simulation import SMALL_2D, SMALL_3D, WELLS_2D, Results, refused, simulate
from xdmf_reader import read_series


@pytest.mark.parametrize("case", [SMALL_2D, SMALL_3D], ids=["2d", "3d"])
def test_vtk_reads_a_moved_folder_from_two_ranks(tmp_path, case):
    simulate(tmp_path / "first", *case, "-time_end 50 -time_steps 5 -output_every 2", ranks=2)
    results = Results(shutil.move(tmp_path / "first", tmp_path / "moved é"))
    times, (matrix, fractures) = read_series(results.folder)
    assert times == [0, 20, 40, 50]
    assert matrix["measure"] == pytest.approx(1)
    assert fractures["measure"] == pytest.approx(results.summary["fracture_measure"])
    assert matrix["mean"] == pytest.approx(results.summary["mean_pressure"], rel=1e-9)
    assert len(fractures["pressure"]) == results.summary["unknowns_fracture"]
    assert fractures["pressure"].min() == results.pressure().min() < 19.99e6


def test_the_summary_has_its_keys_and_keeps_text_as_text(tmp_path):
    folder = tmp_path / os.fsdecode(b'a "b" \\ <c> \xc3\xa9 \xff')
    results = simulate(folder, *SMALL_2D, "-time_steps 2 -ksp_rtol 1e-8")
    summary = results.summary
    keys = """ranks unknowns_matrix unknowns_fracture fracture_measure coarse_size steps time
        preconditioner_setups linear_iterations_mean linear_iterations_max true_residual_max
        gas_initial gas_final gas_produced mean_pressure"""
    assert all(summary[key] > 0 for key in keys.split())
    assert summary["nonlinear_iterations"] == 0
    seconds = summary["seconds"]
    parts = [seconds[key] for key in ("mesh", "setup", "solve", "assembly", "output")]
    assert min(parts) > 0 and sum(parts) <= seconds["total"]
    assert summary["options"]["output"].endswith('a "b" \\ <c> é ÿ')
    assert summary["options"]["ksp_rtol"] == "1e-8" and summary["versions"]["petsc"]
    rows = results.production
    assert rows.dtype.names[:3] == ("time_s", "rate_mol_per_s", "cumulative_mol")
    np.testing.assert_allclose(np.cumsum(rows["rate_mol_per_s"]) * 43200, rows["cumulative_mol"])


def test_inputs_are_found_beside_a_yaml_file_and_later_options_win(tmp_path):
    shutil.copy(DATA / "small2d.msh", tmp_path / "my mesh.msh")
    case = tmp_path / "case.yaml"
    case.write_text("mesh: my mesh.msh\ntime:\n  end: 2day\n  steps: 7\n")
    summary = simulate(tmp_path / "out", "-options_file", case, "-time_steps 2").summary
    assert (summary["time"], summary["steps"]) == (172800, 2)


def test_a_later_preset_takes_back_the_settings_of_an_earlier_one(tmp_path):
    paper = "-twogrid_preset paper -twogrid_coarse_cells 2,2 -time_steps 1 -twogrid_modes 3"
    assert (
        simulate(tmp_path, *SMALL_2D, paper, "-twogrid_preset paper").summary["coarse_size"] == 27
    )
    options = simulate(tmp_path, *SMALL_2D, paper, "-twogrid_preset fast").summary["options"]
    assert options["twogrid_modes"] == "3" and "twogrid_coarse_cells" not in options


def test_a_new_run_leaves_nothing_of_the_last(tmp_path):
    simulate(tmp_path, *SMALL_2D, "-time_steps 3 -probe_line 0,0,1,1")
    results = simulate(tmp_path, *SMALL_2D, "-time_steps 1 -pc_type cholesky")
    assert len(results.field_files()) == 2 and len(results.production) == 1
    assert not (tmp_path / "line.csv").exists() and not (tmp_path / "modes.h5").exists()


def test_help_lists_the_options_that_the_manual_does():
    text = run(SHALEFLOW, "-help", ranks=1).stdout
    ours = text[text.index("Mesh and input files:") : text.index("-overwrite")]
    names = [line.split()[0] for line in ours.splitlines() if line.startswith("  -")]
    manual = (DATA.parent.parent / "docs/reference/options.md").read_text()
    assert len(names) > 80 and "-twogrid_threshold" in text
    assert [name for name in names if f"`{name}`" not in manual] == []


@pytest.mark.parametrize(
    ("options", "ranks", "said"),
    [
        ("-mesh nowhere.msh", 2, "-mesh nowhere.msh: there is no such file"),
        ("-matrix_porosity -0.1", 3, "-matrix_porosity -0.1: it must be greater than 0"),
        ("-matrix_porosity nan", 1, "-matrix_porosity nan"),
        ("-initial_pressure 5000ft", 1, "-initial_pressure 5000ft"),
        ("-well_a_pressure 500", 1, "a plain pressure is in Pa"),
        ("-matrix_permeability 0.0005", 1, "a plain permeability is in m2"),
        (
            "-wells none -boundaries x -boundary_x_group left -boundary_x_flux -1e-3 "
            "-scheme conservative -time_end 1yr -output_every 0",
            2,
            "give -pressure_bounds",
        ),
        ("-time_steps 2.5", 1, "whole number"),
        ("-time_end", 1, "-time_end needs a value"),
        ("-matrix_porosty 0.1", 2, "did you mean -matrix_porosity?"),
        ("-twogrid_treshold 0.1", 1, "did you mean -twogrid_threshold?"),
        ("-well_a_presure 1e6", 1, "did you mean -well_a_pressure?"),
        ("-well_c_pressure 1e6", 1, "unknown option -well_c_pressure"),
        ("-rock_x_box 0,1,0,1", 1, "without its name in -rocks"),
        ("-fracture_permeability 1mD", 1, "-contrast or -fracture_permeability, not both"),
        ("-well_a_box 0.001,0.002,0.001,0.002", 3, "well a touches no fracture"),
        ("-well_a_box 0,1,0,1,0,1", 1, "-well_a_box has 6 values"),
        ("-wells 'a,=b()'", 1, "is no name"),
        ("-well_a_rate -1", 1, "cannot inject"),
        ("-boundaries x -boundary_x_box 2,3,2,3 -boundary_x_flux 1", 2, "no part of the outer"),
        ("-probe_line 0,0,2,2", 1, "-probe_line ends outside the mesh"),
        ("-fluid peng_robinson -temperature 130", 1, "write 130F"),
        ("-output /proc/none/out", 2, "cannot create the folder /proc/none/out"),
        ("-ksp_max_it 1", 3, "the linear solver did not converge"),
        ("-ksp_max_it 1 -ksp_rtol 1e-30 -scheme conservative", 1, "did not converge"),
        ("-scheme picard -nonlinear_max_iterations 1", 2, "nonlinear iteration did not converge"),
        ("-thickness 1e300 -matrix_permeability 1e30m2 -pc_type jacobi", 2, "NaN"),
    ],
)
def test_a_mistake_gets_one_message(tmp_path, options, ranks, said):
    assert said in refused(tmp_path, *SMALL_2D, options, ranks=ranks)


def test_a_refused_run_leaves_earlier_results_alone(tmp_path):
    simulate(tmp_path, *SMALL_2D, "-time_steps 1")
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.*")}
    for mistake in ("-well_a_box 2,3,2,3", "-ksp_max_it 1"):
        refused(tmp_path, *SMALL_2D, mistake)
    assert {path: path.read_bytes() for path in tmp_path.rglob("*.*")} == before


def test_a_truncated_mesh_is_refused_on_all_ranks(tmp_path):
    mesh = tmp_path / "cut.msh"
    mesh.write_bytes((DATA / "small2d.msh").read_bytes()[:30000])
    assert "cut.msh" in refused(tmp_path, "-mesh", mesh, WELLS_2D, ranks=3)
