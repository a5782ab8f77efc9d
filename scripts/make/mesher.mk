# The mesher and the shipped meshes. It needs neither PETSc nor MPI, so it has objects of its own.
# GMSH_DIR is a Gmsh SDK that the compiler would not find by itself.
MESHER_CC ?= cc
MESHER := $(OUT)/bin/shaleflow-mesh
# GDAL is optional, and is loaded at run time from the library found here. GDAL_CONFIG= leaves it out.
GDAL_CONFIG ?= gdal-config
gdal_config = $(if $(GDAL_CONFIG),$(shell $(GDAL_CONFIG) $(1) 2>/dev/null))
gdal_library := $(firstword $(wildcard $(foreach d,$(patsubst -L%,%,$(filter -L%,$(call gdal_config,--libs))) \
                  $(addsuffix /lib,$(call gdal_config,--prefix)),$(d)/libgdal.so)))
gdal_soname := $(if $(gdal_library),$(shell objdump -p $(gdal_library) | awk '$$1 == "SONAME" { print $$2 }'))
GDAL_FLAGS := $(if $(gdal_soname),-DSHALEFLOW_GDAL='"$(dir $(gdal_library))$(gdal_soname)"' \
                $(patsubst -I%,-idirafter %,$(call gdal_config,--cflags)))
$(OUT)/build/lint/src/mesher/%.ok: PLAIN_FLAGS += $(GDAL_FLAGS)
MESHER_FLAGS = $(PLAIN_FLAGS) $(GMSH_DIR:%=-isystem %/include) $(GDAL_FLAGS)
MESHER_LIBS := $(foreach d,$(GMSH_DIR),-L$(d)/lib -Wl,-rpath,$(d)/lib) -lgmsh -ljansson $(TEXT_LIBS) -ldl -lm
MESHER_OBJECTS := $(patsubst src/%.c,$(OUT)/build/obj/serial/%.o, \
                    src/app/shaleflow-mesh.c $(call sources,mesher text))
HAVE_GMSH := $(shell $(MESHER_CC) $(CPPFLAGS) $(GMSH_DIR:%=-isystem %/include) -include gmshc.h \
                       -include jansson.h -E -x c /dev/null >/dev/null 2>&1 && echo yes)
PROGRAMS += $(if $(HAVE_GMSH),$(MESHER))

$(OUT)/build/mesher-flags: FORCE
	@test -n "$(HAVE_GMSH)" || { \
	  echo "The mesher needs Gmsh's C API (gmshc.h) and Jansson (jansson.h)."; \
	  echo "Set GMSH_DIR, or on Debian run: scripts/install-deps build mesher"; \
	  exit 1; } >&2
	@mkdir -p $(@D)
	@echo $(MESHER_CC) $(MESHER_FLAGS) $(LDFLAGS) | cmp -s - $@ || \
	  echo $(MESHER_CC) $(MESHER_FLAGS) $(LDFLAGS) >$@

$(OUT)/build/obj/serial/%.o: src/%.c $(OUT)/build/mesher-flags
	@mkdir -p $(@D)
	@echo "  CC $<"
	@$(MESHER_CC) $(MESHER_FLAGS) -MMD -MP -c $< -o $@

$(MESHER): $(MESHER_OBJECTS)
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(MESHER_CC) $(CFLAGS) $(LDFLAGS) $^ $(MESHER_LIBS) -o $@

# meshes/NAME.opts describes each mesh. For a finer variant, choose another folder and either scale
# all sizes or override single options:
#   make out/fine/gas_well.msh MESH_DIR=out/fine MESH_FACTOR=0.5 gas_well_SIZES='-size 20'
MESH_DIR ?= meshes
MESH_FACTOR ?= 1
TEST_MESH_NAMES := test1 test2 gas_well linear_flow regular2d regular2d_blocking complex2d hydrocoin \
                   sotra2d single3d regular3d horizontal_well horizontal_well3d
MESH_NAMES := $(TEST_MESH_NAMES) small_features3d field3d

.PHONY: meshes
meshes: $(MESH_NAMES:%=$(MESH_DIR)/%.msh)

$(foreach table,$(wildcard meshes/*.csv),$(eval $(table:meshes/%.csv=$(MESH_DIR)/%.msh): $(table)))
$(MESH_DIR)/regular2d_blocking.msh: meshes/regular2d.csv

# A mesh that is there already, as on a cluster without Gmsh, does not ask for the mesher.
$(MESH_DIR)/%.msh: meshes/%.opts | $(if $(HAVE_GMSH),$(MESHER))
	@test -n "$(HAVE_GMSH)" || $(MAKE) --no-print-directory $(MESHER)
	@mkdir -p $(@D)
	$(MESHER) -options_file $< $(addprefix -size_factor ,$(filter-out 1,$(MESH_FACTOR))) $($*_SIZES) -o $@

# DATA is a folder with other people's trace maps in traces/.
.PHONY: study-traces study-traces-scaling
study-traces study-traces-scaling: all $(MESHER)
	@test -n "$(DATA)" || { echo "Give the data folder: make $@ DATA=FOLDER" >&2; exit 1; }
	@scripts/install-deps plot
	$(PYTHON) scripts/studies/traces.py "$(DATA)" --programs $(OUT)/bin $(if $(filter %-scaling,$@),--scaling)

# About ten minutes. DENSE_FLAGS='--large 5 --small 1' runs fewer seeds.
.PHONY: study-dense
study-dense: all $(MESHER)
	@scripts/install-deps plot
	$(PYTHON) scripts/studies/dense.py --programs $(OUT)/bin $(DENSE_FLAGS)
