# shaleflow-fit runs its cases through libshaleflow. That hides its readers of text, so the program
# has its own copy of them.
FIT_OBJECTS := $(call objects,fit text physics case/history) $(patsubst %,$(OUT)/build/obj/src/%.o, \
                 app/shaleflow-fit base/error base/files base/lock record/launcher case/tables/schedule_table \
                 case/tables/control_list)
PROGRAMS += $(OUT)/bin/shaleflow-fit

$(OUT)/bin/shaleflow-fit: $(FIT_OBJECTS) $(LIBRARIES)
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(LINK) $(FIT_OBJECTS) $(OUR_LIBS) -o $@

# DATA is a folder with the workbooks of the SPE Data Repository's data set 1, or with them in wells/.
.PHONY: study-fit
study-fit: all
	@test -n "$(DATA)" || { echo "Give the data folder: make $@ DATA=FOLDER" >&2; exit 1; }
	@scripts/install-deps workbooks
	$(PYTHON) scripts/studies/fit.py "$(DATA)" --programs $(OUT)/bin --jobs $(CORES)
