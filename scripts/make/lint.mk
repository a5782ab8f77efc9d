# `make lint` checks everything; `make lint LINT='src/mesh/% tests/c/mesh%'` only those C files.
# A stamp under build/lint records each C file that passed.
LINT := %
lint_c := $(filter $(LINT),$(wildcard src/*/*.c src/*/*/*.c examples/*.c tests/c/*.c tests/fuzz/*.c scripts/studies/*.c))
lint_headers := $(filter $(LINT),$(wildcard include/*.h src/*.h src/*/*.h src/*/*/*.h tests/*/*.h))
lint_python = $(wildcard scripts/plot scripts/studies/*.py examples/*.py python/shaleflow)
lint_shell = $(shell grep -rlE '^\#!.*\b(ba)?sh$$' .ci scripts)
# clang-tidy does not go through the MPI wrapper, so it needs the wrapper's include folders.
MPI_FLAGS = $(shell $(CC) -show 2>/dev/null)
tidy_flags = $(ALL_FLAGS) $(patsubst -I%,-isystem %,$(filter -I%,$(MPI_FLAGS))) -Wno-pass-failed

.PHONY: lint run-lint lint-c lint-python lint-shell
lint:
	@scripts/install-deps $(STACK_PACKAGES) lint
	@$(MAKE) --no-print-directory --keep-going run-lint

run-lint: lint-c lint-python lint-shell
	@echo "lint: no findings"

lint-c: $(lint_c:%=$(OUT)/build/lint/%.ok)
	@test -n "$(lint_c)" || { echo "LINT=$(LINT) matches no C file" >&2; exit 1; }
	@clang-format --dry-run --Werror $(lint_c) $(lint_headers)

$(OUT)/build/lint/%.c.ok: %.c .clang-tidy $(OUT)/build/flags
	@mkdir -p $(@D)
	@echo "  LINT $<"
	@$(CC) $(ALL_FLAGS) -g0 -Werror -MMD -MP -MT $@ -MF $@.d -S $< -o $@.s && rm $@.s
	@clang-tidy --quiet $< -- $(tidy_flags) -fno-caret-diagnostics
	@touch $@

lint-python:
	@$(VENV_PYTHON) -m ruff check --quiet .
	@$(VENV_PYTHON) -m ruff format --quiet --check .
	@$(if $(lint_python),$(VENV_PYTHON) -m mypy --no-error-summary $(lint_python))

lint-shell:
	@shellcheck $(lint_shell)

-include $(wildcard $(lint_c:%=$(OUT)/build/lint/%.ok.d))
