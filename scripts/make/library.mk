# The figures of docs/tasks/library.md.
$(OUT)/build/studies/reruns: $(OUT)/build/obj/scripts/studies/reruns.o $(LIBRARIES)
	@mkdir -p $(@D)
	@$(LINK) $< $(OUR_LIBS) -o $@

.PHONY: study-reruns
study-reruns: $(OUT)/build/studies/reruns meshes/linear_flow.msh meshes/test1.msh
	@$< 1000 '-mesh tests/data/small2d.msh -wells a -well_a_box 0.1,0.15,0.05,0.1'
	@$< 10 '-options_file options/linear_flow.opts -output none'
	@$< 10 '-options_file options/test1a.opts -twogrid_preset fast -output none'
