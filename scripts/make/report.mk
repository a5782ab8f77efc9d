# The program of tests/test_reserves.py needs a part of the fit.
$(OUT)/build/tests/reserves: $(patsubst %,$(OUT)/build/obj/src/fit/%.o, \
                               job report/arps report/economics report/prices)

.PHONY: test-browser
test-browser:
	@scripts/install-deps browser
	@$(MAKE) --no-print-directory test TESTS=tests/browser_reports.py
