# Each tests/c/NAME.c is a program, which a pytest file runs. One that includes a header from a
# folder of src/ is linked with the objects. The others see the libraries as a user does, and those
# named twogrid_* only libtwogrid.
INTERNAL_TESTS := $(shell grep -l 'include ".*/' tests/c/*.c)
TEST_PROGRAMS := $(patsubst tests/c/%.c,$(OUT)/build/tests/%,$(wildcard tests/c/*.c))
# TEST_JOBS files are tested at a time. A file's tests share fixtures, so they stay together.
pytest_jobs = $(if $(filter-out 1,$(TEST_JOBS)),-n $(TEST_JOBS) --dist loadfile)
all_cores = TEST_JOBS=$(or $(TEST_JOBS),$(CORES))
TEST_ENVIRONMENT = SHALEFLOW_OUT=$(abspath $(OUT)) MPIEXEC='$(MPIEXEC)'

$(OUT)/build/tests/twogrid_%: $(OUT)/build/obj/tests/c/twogrid_%.o $(OUT)/lib/libtwogrid.so
	@mkdir -p $(@D)
	@$(LINK) $< -L$(OUT)/lib $(RUNPATH) -ltwogrid $(STACK_LIBS) -o $@

$(OUT)/build/tests/%: $(OUT)/build/obj/tests/c/%.o $(LIBRARIES)
	@mkdir -p $(@D)
	@$(LINK) $< $(OUR_LIBS) -o $@

$(INTERNAL_TESTS:tests/c/%.c=$(OUT)/build/tests/%): $(OUT)/build/tests/%: $(OUT)/build/obj/tests/c/%.o \
                                                    $(TWOGRID_OBJECTS) $(SHALEFLOW_OBJECTS)
	@mkdir -p $(@D)
	@$(LINK) $^ $(TEXT_LIBS) $(STACK_LIBS) -o $@

.PHONY: test test-kills test-programs run-tests
test-programs: all $(TEST_PROGRAMS)

# A second make, so that it sees the stack that was just installed.
test:
	@scripts/install-deps $(STACK_PACKAGES) test
	@$(MAKE) --no-print-directory $(parallel) $(all_cores) run-tests

test-kills:
	@SHALEFLOW_KILLS=50 $(MAKE) --no-print-directory test TESTS='tests/test_restart.py -k killed'

run-tests: test-programs $(if $(HAVE_GMSH),$(TEST_MESH_NAMES:%=meshes/%.msh))
	$(TEST_ENVIRONMENT) $(PYTHON) -m pytest -q $(pytest_jobs) $(TESTS)
