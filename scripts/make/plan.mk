# shaleflow-plan shares the fit's objects.
PLAN_OBJECTS = $(filter-out %/shaleflow-fit.o,$(FIT_OBJECTS)) $(OUT)/build/obj/src/app/shaleflow-plan.o
PROGRAMS += $(OUT)/bin/shaleflow-plan

$(OUT)/bin/shaleflow-plan: $(PLAN_OBJECTS) $(LIBRARIES)
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(LINK) $(PLAN_OBJECTS) $(OUR_LIBS) -o $@
