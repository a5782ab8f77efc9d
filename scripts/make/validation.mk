# `make validation DATA=FOLDER` compares the shipped cases with FOLDER/benchmarks and exact answers.
# `make study-memory` measures what each rank holds; `make study-multiscale` the coarse model.
# `make study-plex` measures what PETSc's own distribution and refinement would cost.
study = $(TEST_ENVIRONMENT) $(PYTHON) scripts/studies

.PHONY: validation study-memory study-multiscale study-plex study-inputs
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

$(OUT)/build/plex_costs: $(OUT)/build/obj/scripts/studies/plex_costs.o
	@$(LINK) $< $(STACK_LIBS) -o $@

study-plex: study-inputs
	@$(MAKE) --no-print-directory $(OUT)/build/plex_costs meshes/dense2d.msh meshes/network3d.msh
	$(MPIEXEC) -n 2 $(OUT)/build/plex_costs -mesh meshes/dense2d.msh
	$(MPIEXEC) -n 1 $(OUT)/build/plex_costs -mesh meshes/test2.msh -mesh_refine 2
	$(MPIEXEC) -n 1 $(OUT)/build/plex_costs -mesh meshes/network3d.msh -mesh_refine 1

study-inputs:
	@scripts/install-deps $(STACK_PACKAGES) plot
	@$(MAKE) --no-print-directory all meshes/test2.msh
