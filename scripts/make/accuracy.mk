# `make study-accuracy` compares estimated_error with the true error, on CASE_COUNT random cases
# from FIRST_SEED on. It fails unless nine in ten meet the request, and all are within twice it.
FIRST_SEED := 501
CASE_COUNT := 30

.PHONY: study-accuracy
study-accuracy: study-inputs
	$(study)/accuracy.py $(FIRST_SEED) $(CASE_COUNT)

.PHONY: accuracy-picture
accuracy-picture: study-inputs
	@$(MAKE) --no-print-directory meshes/gas_well.msh
	$(study)/accuracy_picture.py docs/images/accuracy_mesh.png

# tests/test_properties.py on this many seeds, each in 2D and 3D, with and without -accuracy.
PROPERTY_COUNT := 10

.PHONY: test-properties
test-properties:
	@PROPERTY_SEEDS=$(PROPERTY_COUNT) $(MAKE) --no-print-directory test TESTS=tests/test_properties.py

# options/whole_well3d.opts with these numbers of stages, on two ranks.
STAGES := 2 5 10 30

.PHONY: study-whole-well
study-whole-well: study-inputs
	$(study)/whole_well.py 2 $(STAGES)
