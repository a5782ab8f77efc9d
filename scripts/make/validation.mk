# `make validation DATA=FOLDER` compares the shipped cases with FOLDER/benchmarks and exact answers.
# `make study-memory` measures what each rank holds; `make study-multiscale` the coarse model.
study = $(TEST_ENVIRONMENT) $(PYTHON) scripts/studies

.PHONY: validation study-memory study-multiscale study-inputs
validation: private PYTHON := $(VENV_PYTHON)
validation: study-inputs
	@scripts/install-deps validation
	@$(MAKE) --no-print-directory meshes $(OUT)/build/tests/fluid_properties
	$(study)/validation.py '$(or $(DATA),$(error give the data folder as DATA=FOLDER))' $(CASES)

study-memory: study-inputs
	$(study)/memory.py

study-multiscale: study-inputs
	@$(MAKE) --no-print-directory meshes/horizontal_well.msh meshes/horizontal_well3d.msh
	$(study)/multiscale.py

study-inputs:
	@scripts/install-deps $(STACK_PACKAGES) plot
	@$(MAKE) --no-print-directory all meshes/test2.msh
