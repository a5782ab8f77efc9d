PREFIX ?= /usr/local
prefix = $(abspath $(patsubst ~/%,$(HOME)/%,$(PREFIX)))
installed = $(DESTDIR)$(prefix)
shared = $(installed)/share/shaleflow
ARCHIVE := shaleflow-$(VERSION).tar.gz
source_folders := .ci .clang-format .clang-tidy .gitignore LICENSE README.md docs environment.yml examples \
                  include makefile meshes options pyproject.toml python scripts src tests

# The stack's flags are written out, so that the files work without PETSc's own and with plain cc.
define pkg_config_file
printf '%s\n' 'prefix=$(prefix)' 'ccompiler=$(CC)' 'mpiexec=$(MPIEXEC)' '' 'Name: $(1)' \
  'Description: $(2)' 'Version: $(VERSION)' \
  'Cflags: -I$${prefix}/include $(subst -isystem ,-I,$(STACK_INCLUDES)) $(filter -I%,$(MPI_FLAGS))' \
  'Libs: -L$${prefix}/lib -Wl,-rpath,$${prefix}/lib $(3) $(public_libs)' \
  >'$(installed)/lib/pkgconfig/$(1).pc'
endef
public_libs = $(filter -L% -Wl% -lslepc% -lpetsc%,$(STACK_LIBS)) $(filter -L% -l%,$(MPI_FLAGS)) -lm

.PHONY: install dist test-install
install: all
	@test $(words $(PREFIX)) = 1 || { echo "PREFIX must be one path without spaces." >&2; exit 1; }
	+@$(if $(filter %/shaleflow-mesh,$(PROGRAMS)),$(MAKE) --no-print-directory meshes, \
	  echo "Without Gmsh, only the meshes that are already in meshes/ are installed.")
	@install -d $(foreach d,bin include lib/pkgconfig,'$(installed)/$(d)') '$(shared)'
	@install $(PROGRAMS) '$(installed)/bin'
	@install scripts/plot '$(installed)/bin/shaleflow-plot'
	@install -m 644 $(LIBRARIES:%=%.$(ABI)) '$(installed)/lib'
	@cp -P --remove-destination $(LIBRARIES) '$(installed)/lib'
	@install -m 644 include/*.h '$(installed)/include'
	@find LICENSE README.md docs examples meshes options pyproject.toml python -type f ! -name '*.pyc' \
	  -exec install -D -m 644 {} '$(shared)/{}' ';'
	@$(call pkg_config_file,twogrid,Spectral two-grid preconditioner for PETSc,-ltwogrid)
	@$(call pkg_config_file,shaleflow,Gas flow in fractured shale,-lshaleflow -ltwogrid)
	@echo "Installed in $(installed). Try:"
	@echo "  $(prefix)/bin/shaleflow -options_file $(prefix)/share/shaleflow/options/test1a.opts -output test1a"

# In a git checkout the tracked files; elsewhere all but what make generates.
dist:
	@if [ -e .git ]; then git ls-files -z; else \
	  find $(source_folders) -type f ! -name '*.pyc' ! -path 'meshes/*.msh' -print0; fi | sort -z | \
	  tar --null --files-from=- --owner=0 --group=0 --numeric-owner \
	    --transform='s,^,shaleflow-$(VERSION)/,S' -czf $(ARCHIVE)
	@echo "Wrote $(ARCHIVE)"

test-install: dist
	@scripts/install-deps $(STACK_PACKAGES) plot
	+@scripts/check-install $(ARCHIVE)
