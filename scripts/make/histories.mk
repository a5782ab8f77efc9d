# The reader of histories and schedules, for shaleflow-fit.
HISTORY_OBJECTS := $(call objects,case/history) $(OUT)/build/obj/src/case/tables/schedule_table.o \
                   $(OUT)/build/obj/src/case/tables/control_list.o
FIT_OBJECTS += $(HISTORY_OBJECTS)
$(OUT)/bin/shaleflow-fit: $(HISTORY_OBJECTS)
