# The two-grid's examples, and its use from programs that were built without it.
EXAMPLES := $(patsubst examples/%.c,$(OUT)/build/examples/%,$(wildcard examples/*.c))
# The folder of KSP's tutorials in PETSc's sources. Those of SNES and TS are found from it.
PETSC_TUTORIALS ?= $(petsc_dir)/share/petsc/examples/src/ksp/ksp/tutorials
TUTORIALS := ex2 ex29 ex45 snes/ex14 snes/ex15 snes/ex18 ts/ex13
tutorial = $(PETSC_TUTORIALS)/$(if $(findstring /,$(1)),../../../$(dir $(1))tutorials/)$(notdir $(1)).c
PETSC4PY_PYTHON ?= /usr/bin/python3

# Strict C11 forbids fused multiply-adds, which the dense kernels are written for.
$(TWOGRID_OBJECTS): private PLAIN_FLAGS += -ffp-contract=fast

$(OUT)/build/examples/%: $(OUT)/build/obj/examples/%.o $(OUT)/lib/libtwogrid.so
	@mkdir -p $(@D)
	@$(LINK) $< -L$(OUT)/lib $(RUNPATH) -ltwogrid $(STACK_LIBS) -o $@

$(OUT)/build/solve_matrix: $(OUT)/build/obj/scripts/studies/solve_matrix.o $(OUT)/lib/libtwogrid.so
	@$(LINK) $< -L$(OUT)/lib $(RUNPATH) -ltwogrid $(STACK_LIBS) -o $@

$(OUT)/build/tutorials/%: $(OUT)/build/flags
	@mkdir -p $(@D)
	@$(LINK) $(STACK_INCLUDES) $(call tutorial,$*) $(STACK_LIBS) -lm -o $@

# `make study-matrices` compares with BoomerAMG; STUDY=--help lists its other parts and options.
study-matrices:
	@scripts/install-deps $(STACK_PACKAGES) test
	@$(MAKE) --no-print-directory $(OUT)/build/solve_matrix
	@$(TEST_ENVIRONMENT) $(PYTHON) scripts/studies/matrices.py $(STUDY)

.PHONY: examples study-matrices test-plugin
examples test-programs: $(EXAMPLES)

test-plugin:
	@scripts/install-deps $(STACK_PACKAGES) test $(if $(STACK_PACKAGES),plugin)
	@$(MAKE) --no-print-directory $(OUT)/lib/libtwogrid.so $(TUTORIALS:%=$(OUT)/build/tutorials/%)
	$(TEST_ENVIRONMENT) PETSC4PY_PYTHON=$(PETSC4PY_PYTHON) PETSC4PY_PATH=$(petsc_libdir)/python3/dist-packages:$(petsc_libdir) \
	  $(PYTHON) -m pytest -q tests/plugin_twogrid.py
