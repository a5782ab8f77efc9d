# `make study-eclipse [DATA=FOLDER]` compares the reader of Eclipse grids with OPM and resdata.
# `make study-inputs-scaling` measures the readers' time and memory at two sizes.
.PHONY: study-eclipse study-inputs-scaling
study-eclipse:
	@scripts/install-deps $(STACK_PACKAGES) eclipse
	@$(MAKE) --no-print-directory $(OUT)/build/tests/text_read
	$(TEST_ENVIRONMENT) $(VENV_PYTHON) scripts/studies/eclipse.py $(DATA)

study-inputs-scaling:
	@scripts/install-deps $(STACK_PACKAGES) plot timing
	@$(MAKE) --no-print-directory $(OUT)/build/tests/text_read
	$(TEST_ENVIRONMENT) PYTHONPATH=tests $(PYTHON) scripts/studies/input_scaling.py

# `make study-gas [DATA=FOLDER]` compares the gas correlations with CoolProp, and the pressures down
# a well with those of the workbooks in FOLDER/wells.
.PHONY: study-gas
study-gas:
	@scripts/install-deps $(STACK_PACKAGES) gas
	@$(MAKE) --no-print-directory $(OUT)/build/tests/fluid_properties $(OUT)/build/tests/well_controls
	$(TEST_ENVIRONMENT) $(VENV_PYTHON) scripts/studies/gas.py $(DATA)
