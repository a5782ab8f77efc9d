# The paper's Test 1a at full size, and its pictures.
RANKS ?= $(shell test "$$(env -u OMP_NUM_THREADS nproc)" -ge 2 && echo 2 || echo 1)

.PHONY: run run-test1a
# A second make, so that it sees the stack that was just installed.
run:
	@scripts/install-deps $(STACK_PACKAGES) plot
	@$(MAKE) --no-print-directory $(parallel) run-test1a

run-test1a: all meshes/test1.msh
	$(MPIEXEC) -n $(RANKS) $(OUT)/bin/shaleflow -options_file options/test1a.opts
	$(PYTHON) scripts/plot out/test1a
