# Each tests/fuzz/NAME.c is a libFuzzer target. A comment at its top names what it needs:
#   /* sources: src/a.c src/b/*.c  libraries: -lfoo  seeds: tests/data/AREA */
# src/text is always linked. The corpus, the log and any input that fails stay in build/fuzz.
FUZZ ?= $(basename $(notdir $(wildcard tests/fuzz/*.c)))
FUZZ_SECONDS ?= 600
FUZZ_RUNS ?= -1
FUZZ_SEED ?= 1
fuzz_flags = -std=c11 -D_GNU_SOURCE -DSHALEFLOW_VERSION='"$(VERSION)"' -Iinclude -Isrc -O1 -g \
             -fsanitize=address,undefined -fno-sanitize-recover=undefined

# The words after "$(2):" in the comment of target $(1), which may run over several lines.
fuzz_field = $(shell awk '/sources:/ { on = 1 } on { for (i = 1; i <= NF; i++) { \
               if ($$i == "*/") exit; if ($$i ~ /:$$/) key = $$i; \
               else if (key == "$(2):" && $$i != "*") print $$i } }' tests/fuzz/$(1).c)
fuzz_objects = $(patsubst %.c,build/fuzz/obj/%.o,$(sort tests/fuzz/$(1).c \
                 $(call sources,text) $(wildcard $(call fuzz_field,$(1),sources))))

.PHONY: fuzz run-fuzz
fuzz:
	@scripts/install-deps build mesher fuzz
	@$(MAKE) --no-print-directory run-fuzz

run-fuzz: $(FUZZ:%=fuzz-%)

build/fuzz/obj/%.o: %.c
	@mkdir -p $(@D)
	@clang $(fuzz_flags) -fsanitize=fuzzer-no-link -MMD -MP -c $< -o $@

define fuzz_target
build/fuzz/$(1): $(call fuzz_objects,$(1))
	@clang $$(fuzz_flags) -fsanitize=fuzzer $$^ $(call fuzz_field,$(1),libraries) $$(TEXT_LIBS) -lm -o $$@

.PHONY: fuzz-$(1)
fuzz-$(1): build/fuzz/$(1)
	@mkdir -p $$<.corpus
	@$$< -seed=$$(FUZZ_SEED) -max_total_time=$$(FUZZ_SECONDS) -runs=$$(FUZZ_RUNS) -max_len=8192 \
	  -timeout=60 -artifact_prefix=$$<- $$<.corpus $(call fuzz_field,$(1),seeds) >$$<.log 2>&1 \
	  || { tail -n 60 $$<.log; exit 1; }
	@echo "fuzz $(1): $$$$(tail -n 1 $$<.log)"
endef
ifneq ($(findstring fuzz,$(MAKECMDGOALS)),)
$(foreach name,$(FUZZ),$(eval $(call fuzz_target,$(name))))
-include $(shell find build/fuzz/obj -name '*.d' 2>/dev/null)
endif
