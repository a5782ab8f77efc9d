# The tests on the other stacks, each built in a folder of its own under build/. TESTS narrows them.
# MPICH comes from the conda environment of environment.yml.
on_mpich = stack=$$(scripts/conda-env) && \
           $(MAKE) --no-print-directory PETSC_DIR="$$stack" PETSC_ARCH= SLEPC_DIR="$$stack"
sanitizer_logs = $(abspath build/sanitize/reports)
# Tests of Python code gain nothing from another build of the C code.
python_only := $(patsubst %,--ignore tests/test_%.py,bench paper plot python report)
# The mesher and the readers of text have no PetscInt.
INT64_TESTS ?= tests $(python_only) $(addprefix --ignore ,$(wildcard tests/test_mesher*.py) tests/test_text.py)
# The full-size cases take the same paths as the small ones, and minutes under the sanitizers.
full_size := model.py::test_papers_tests twogrid_levels.py::test_cost_is_bounded \
             twogrid_robustness.py::test_clipped_fractures
SANITIZE_TESTS ?= tests $(python_only) --ignore tests/test_cases.py $(full_size:%=--deselect tests/test_%)

.PHONY: mpich-sources test-mpich test-stacks-restart test-int64 test-sanitize
# A copy of the sources, so that its meshes too are made by that environment, as a user's would be.
mpich-sources:
	@mkdir -p build/mpich
	@cd build/mpich && rm -rf $(filter-out meshes,$(source_folders))
	@tar -c --exclude='meshes/*.msh' --exclude=__pycache__ $(source_folders) | tar -x -C build/mpich

test-mpich: mpich-sources
	+@$(on_mpich) -C build/mpich test

test-stacks-restart: mpich-sources
	@scripts/install-deps $(STACK_PACKAGES) test
	+@$(on_mpich) -C build/mpich all
	@SHALEFLOW_OTHER_OUT=$(abspath build/mpich) OTHER_MPIEXEC="$$(scripts/conda-env)/bin/mpiexec" \
	  $(MAKE) --no-print-directory run-tests TESTS='tests/test_restart.py tests/test_launcher.py -k "another_stack or another_mpi"'

test-int64:
	@scripts/install-deps build petsc64 mesher test
	@$(MAKE) --no-print-directory OUT=build/int64 PETSC_DIR=/usr/lib/petscdir/petsc64-real \
	  PETSC_ARCH= SLEPC_DIR=/usr/lib/slepcdir/slepc64-real TESTS='$(or $(TESTS),$(INT64_TESTS))' \
	  $(parallel) $(all_cores) run-tests

# On MPICH, since Open MPI leaks from components that it unloads, which no suppression can name.
# So do hwloc's plugins, which are therefore not loaded. MPICH's UCX layer reads past a buffer when it
# starts, so its libfabric layer is used.
# A leak fails a run that should succeed. A run that should fail may leak, as PETSc programs do
# after an error, so its other findings are looked for in the reports.
# New memory is filled with NaNs, so that reading it before writing spoils a result.
fill_with_nans := malloc_fill_byte=255:max_malloc_fill_size=16777216
test-sanitize: export ASAN_OPTIONS = log_path=$(sanitizer_logs)/address:allocator_may_return_null=1:$(fill_with_nans)
test-sanitize: export UBSAN_OPTIONS = log_path=$(sanitizer_logs)/undefined:print_stacktrace=1
test-sanitize: export LSAN_OPTIONS = suppressions=$(abspath tests/leaks.supp):print_suppressions=0
test-sanitize: export SHALEFLOW_SANITIZE = 1
test-sanitize: export HWLOC_PLUGINS_PATH = /nonexistent
test-sanitize: export MPIR_CVAR_CH4_NETMOD = ofi
test-sanitize: export FI_PROVIDER = tcp
test-sanitize:
	@rm -rf $(sanitizer_logs) && mkdir -p $(sanitizer_logs)
	+@$(on_mpich) OUT=build/sanitize TESTS='$(or $(TESTS),$(SANITIZE_TESTS))' \
	  CFLAGS='-O1 -g -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all' \
	  $(parallel) $(all_cores) run-tests || { echo "The sanitizers' reports are in $(sanitizer_logs)"; exit 1; }
	@! grep -r -A 20 -E 'ERROR: AddressSanitizer|runtime error' $(sanitizer_logs)
