# shaleflow-plan shares the fit's objects.
PLAN_OBJECTS = $(filter-out %/shaleflow-fit.o,$(FIT_OBJECTS)) $(OUT)/build/obj/src/app/shaleflow-plan.o
PROGRAMS += $(OUT)/bin/shaleflow-plan

$(OUT)/bin/shaleflow-plan: $(PLAN_OBJECTS) $(LIBRARIES)
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(LINK) $(PLAN_OBJECTS) $(OUR_LIBS) -o $@

# With DATA, as for study-fit, it also fits the real pads.
PADS ?= 50
.PHONY: study-pads
study-pads: all
	@scripts/install-deps test workbooks
	@rm -rf $(OUT)/build/study-pads
	SHALEFLOW_OUT=$(abspath $(OUT)) MPIEXEC='$(MPIEXEC)' PYTHONPATH=python:scripts/studies $(PYTHON) tests/study_pads.py \
	  whole synthetic cost $(if $(DATA),real --data "$(DATA)") --cases $(PADS) --output $(OUT)/build/study-pads

.PHONY: test-pads
test-pads:
	@SHALEFLOW_PADS=1 $(MAKE) --no-print-directory test TESTS='tests/test_pad.py tests/test_plan.py'
