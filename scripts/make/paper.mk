# `make paper` repeats the paper's study into PAPER_DIR; `make paper-checks` runs only its checks.
# PAPER=--full takes ten steps for every entry of the iteration tables.
# `make study-meshes DATA=FOLDER` simulates every Gmsh file in a folder.
PAPER_DIR ?= out/paper
paper_study = $(PYTHON) scripts/studies/paper.py --program $(OUT)/bin/shaleflow \
              --mpiexec '$(MPIEXEC)' --output '$(PAPER_DIR)' $(PAPER)

.PHONY: paper paper-checks paper-inputs study-meshes
paper: paper-inputs
	$(paper_study)

paper-checks: paper-inputs
	$(paper_study) --checks-only

# A second make, so that it sees the stack that was just installed.
paper-inputs:
	@scripts/install-deps $(STACK_PACKAGES) plot
	@$(MAKE) --no-print-directory all meshes/test1.msh meshes/test2.msh

study-meshes: all
	@scripts/install-deps plot
	$(PYTHON) scripts/studies/mesh_files.py --program $(OUT)/bin/shaleflow --mpiexec '$(MPIEXEC)' \
	  '$(or $(DATA),$(error give the folder of .msh files as DATA=FOLDER))'
