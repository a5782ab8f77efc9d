# BENCH holds further arguments, such as BENCH='--cases test2b --solvers fast,boomeramg_tuned'.
# `make bench BENCH=--help` lists them.
bench_driver = SHALEFLOW_OUT=$(abspath $(OUT)) MPIEXEC='$(MPIEXEC)' $(PYTHON) scripts/studies/bench.py

# For this processor, since one core's bandwidth depends on the width of its loads.
$(OUT)/build/bandwidth: scripts/studies/bandwidth.c $(OUT)/build/flags
	@echo "  CC $<"
	@$(CC) $(PLAIN_FLAGS) $(if $(filter x86_64,$(shell uname -m)),-march=native) $(LDFLAGS) $< -o $@

.PHONY: bench bench-quick bench-programs
bench-programs: all $(OUT)/build/bandwidth

bench:
	@scripts/install-deps $(STACK_PACKAGES) plot
	@$(MAKE) --no-print-directory bench-programs $(patsubst %,meshes/%.msh,test2 network3d dense2d horizontal_well)
	@$(bench_driver) --output out/bench $(BENCH)

bench-quick:
	@scripts/install-deps $(STACK_PACKAGES) plot
	@$(MAKE) --no-print-directory bench-programs meshes/test2.msh meshes/network3d.msh
	@$(bench_driver) --output out/bench-quick --quick $(BENCH)
