# Programs and libraries. The other targets are in scripts/make/.
# OUT is where bin/, lib/ and build/ go, so that several stacks can be built side by side.
OUT ?= .
VERSION := 0.3.0
# The number in the sonames. It rises only if a program linked against the libraries would break.
ABI := 0
.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SECONDARY:

# The stack: PETSC_DIR, PETSC_ARCH and SLEPC_DIR, or else the active conda environment if it holds
# PETSc, or else Debian's packages.
ifeq ($(PETSC_DIR),)
override PETSC_DIR := $(if $(wildcard $(CONDA_PREFIX:%=%/lib/petsc/conf/petscvariables)),$(CONDA_PREFIX))
endif
ifeq ($(PETSC_DIR),)
STACK_PACKAGES := build petsc mesher
petsc_dir := /usr/lib/petscdir/petsc-real
slepc_dir := /usr/lib/slepcdir/slepc-real
else
petsc_dir := $(PETSC_DIR)
slepc_dir := $(or $(SLEPC_DIR),$(PETSC_DIR))
endif
petsc_variables := $(firstword $(wildcard $(petsc_dir)/$(PETSC_ARCH)/lib/petsc/conf/petscvariables \
                                          $(petsc_dir)/lib/petsc/conf/petscvariables))
petsc_variable = $(if $(petsc_variables),$(shell sed -n 's/^$(1) *= *//p' $(petsc_variables) | tail -n 1))
slepc_library := $(firstword $(wildcard $(foreach d,$(slepc_dir)/$(PETSC_ARCH) $(slepc_dir), \
                                          $(d)/lib/libslepc*.so $(d)/lib/libslepc*.a)))
petsc_libdir := $(abspath $(dir $(petsc_variables))../..)
slepc_libdir := $(abspath $(dir $(slepc_library)))

# A PETSc may name its compiler without a folder. The one installed beside it then comes before the
# one on PATH, which may belong to another MPI.
petsc_cc := $(call petsc_variable,CC)
petsc_bin := $(abspath $(petsc_libdir)/../bin)
CC := $(if $(wildcard $(petsc_bin)/$(firstword $(petsc_cc))),$(if $(petsc_cc),$(petsc_bin)/))$(petsc_cc)
MPIEXEC := $(call petsc_variable,MPIEXEC)
STACK_INCLUDES := $(patsubst -I%,-isystem %,$(call petsc_variable,PETSC_CC_INCLUDES) \
                    $(sort -I$(abspath $(slepc_dir)/include) -I$(abspath $(slepc_libdir)/../include)))
STACK_LIBS := -L$(slepc_libdir) -Wl,-rpath,$(slepc_libdir) -Wl,-rpath,$(petsc_libdir) \
              $(patsubst lib%,-l%,$(basename $(notdir $(slepc_library)))) \
              $(call petsc_variable,PETSC_WITH_EXTERNAL_LIB)

# What src/text needs, wherever it is linked.
TEXT_LIBS := -lzip -lexpat -lyaml

VENV_PYTHON := build/venv/bin/python
PYTHON := $(VENV_PYTHON)

# A PETSc from conda brings the rest of its environment with it, active or not.
conda := $(if $(wildcard $(petsc_dir)/conda-meta),$(abspath $(petsc_dir)))
ifneq ($(conda),)
export PATH := $(conda)/bin:$(PATH)
# MPICH's wrapper asks for conda's compiler. Without that, the system's will do.
MESHER_CC ?= $(or $(wildcard $(conda)/bin/cc),cc)
export MPICH_CC ?= $(MESHER_CC)
export OMPI_CC ?= $(MESHER_CC)
GMSH_DIR ?= $(conda)
GDAL_CONFIG ?= $(wildcard $(conda)/bin/gdal-config)
# With conda's headers, iconv is a library of its own.
TEXT_LIBS += $(if $(wildcard $(conda)/include/iconv.h),-liconv)
ifneq ($(wildcard $(conda)/bin/pytest),)
PYTHON := $(conda)/bin/python
endif
endif
# Tells scripts/install-deps which Python must be able to plot and test.
export SHALEFLOW_PYTHON := $(filter-out $(VENV_PYTHON),$(PYTHON))

CFLAGS ?= -O3 -g
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes
PLAIN_FLAGS = -std=c11 -D_GNU_SOURCE -DSHALEFLOW_VERSION='"$(VERSION)"' -Iinclude -Isrc -fPIC \
              -fno-math-errno -fopenmp-simd $(WARNINGS) $(CPPFLAGS) $(CFLAGS)
ALL_FLAGS = $(PLAIN_FLAGS) $(STACK_INCLUDES)
LINK = $(CC) $(CFLAGS) $(LDFLAGS) -Wl,--as-needed
RUNPATH := -Wl,-rpath,'$$ORIGIN:$$ORIGIN/../lib:$$ORIGIN/../../lib'
OUR_LIBS = -L$(OUT)/lib $(RUNPATH) -lshaleflow -ltwogrid $(TEXT_LIBS) $(STACK_LIBS)

export OPENBLAS_NUM_THREADS := 1
export OMP_NUM_THREADS := 1
export OMPI_ALLOW_RUN_AS_ROOT := 1
export OMPI_ALLOW_RUN_AS_ROOT_CONFIRM := 1

# For tests and builds that run side by side. More would gain little, and a login node is shared.
CORES = $(shell env -u OMP_NUM_THREADS nproc | awk '{ print ($$1 < 8 ? $$1 : 8) }')
parallel = $(if $(filter -j%,$(MAKEFLAGS)),,-j $(CORES))

sources = $(sort $(wildcard $(1:%=src/%/*.c) $(1:%=src/%/*/*.c)))
objects = $(patsubst %.c,$(OUT)/build/obj/%.o,$(call sources,$(1)))
TWOGRID_OBJECTS := $(call objects,twogrid)
BASE_OBJECTS := $(call objects,base) $(OUT)/build/obj/src/text/message.o
SHALEFLOW_OBJECTS := $(call objects,base text physics case mesh fem stepping simulation adapt record library) \
                     $(patsubst %,$(OUT)/build/obj/src/twogrid/%.o,eigen/band support)
LIBRARIES := $(OUT)/lib/libtwogrid.so $(OUT)/lib/libshaleflow.so
PROGRAMS := $(OUT)/bin/shaleflow

include $(sort $(wildcard scripts/make/*.mk))

.PHONY: all clean FORCE
all: $(PROGRAMS) $(LIBRARIES)

# Holds the stack and flags in use, so that changing them rebuilds everything.
$(OUT)/build/flags: FORCE
	@test -n "$(petsc_variables)" -a -n "$(slepc_library)" || { \
	  echo "No PETSc in $(petsc_dir) or no SLEPc in $(slepc_dir)."; \
	  echo "Set PETSC_DIR, PETSC_ARCH and SLEPC_DIR, or on Debian run: scripts/install-deps build petsc mesher"; \
	  echo 'Without root, conda can install them: make PETSC_DIR="$$(scripts/conda-env)"'; \
	  exit 1; } >&2
	@mkdir -p $(@D)
	@echo $(CC) $(ALL_FLAGS) $(LDFLAGS) | cmp -s - $@ || echo $(CC) $(ALL_FLAGS) $(LDFLAGS) >$@

$(OUT)/build/obj/%.o: %.c $(OUT)/build/flags
	@mkdir -p $(@D)
	@echo "  CC $<"
	@$(CC) $(ALL_FLAGS) -MMD -MP -c $< -o $@

# A library exports what its header declares and the hook that -dll_append looks for. All else is
# hidden, so each library has a private copy of src/base.
$(OUT)/build/%.exports: include/%.h
	@mkdir -p $(@D)
	@{ echo '{ global: PetscDLLibraryRegister_[t]wogrid;'; \
	   tr '\n' ' ' <$< | grep -o 'PETSC_EXTERN [^;([]*' | sed -E 's/.*[ *]([A-Za-z0-9_]+) *$$/\1;/'; \
	   echo 'local: *; };'; } >$@

LINK_LIBRARY = $(LINK) -shared -Wl,-soname,$(@F) -Wl,--version-script=$(filter %.exports,$^) \
               $(filter %.o,$^) -o $@

$(OUT)/lib/libtwogrid.so.$(ABI): $(TWOGRID_OBJECTS) $(BASE_OBJECTS) $(OUT)/build/twogrid.exports
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(LINK_LIBRARY) $(STACK_LIBS)

$(OUT)/lib/libshaleflow.so.$(ABI): $(SHALEFLOW_OBJECTS) $(OUT)/build/shaleflow.exports $(OUT)/lib/libtwogrid.so
	@echo "  LD $@"
	@$(LINK_LIBRARY) -L$(@D) $(RUNPATH) -ltwogrid $(TEXT_LIBS) $(STACK_LIBS)

$(LIBRARIES): %: %.$(ABI)
	@ln -sf $(<F) $@

$(OUT)/bin/shaleflow: $(OUT)/build/obj/src/app/shaleflow.o $(LIBRARIES)
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(LINK) $< $(OUR_LIBS) -o $@

clean:
	rm -rf $(OUT)/bin $(OUT)/lib $(filter-out %/venv,$(wildcard $(OUT)/build/*)) meshes/*.msh

-include $(shell find $(OUT)/build/obj -name '*.d' 2>/dev/null)
