# The race with OPM Flow. RACE holds further arguments, such as RACE='--repeats 1'.
.PHONY: bench-race
bench-race:
	@scripts/install-deps $(STACK_PACKAGES) plot flow
	@$(MAKE) --no-print-directory all
	@SHALEFLOW_OUT=$(abspath $(OUT)) $(PYTHON) scripts/studies/race.py $(RACE)
