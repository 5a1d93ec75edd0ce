# Each target sets up its own environment in .venv.
PYTHON ?= python3
BIN := .venv/bin
SPEC := pyproject.toml requirements.txt
OLDEST := .venv/oldest
# ARGS="-n 0" runs the tests in one process, as a debugger needs.
PYTEST := pytest -n 2 --dist loadfile --no-loadscope-reorder
LOOPBACK := --allowed-host localhost --allowed-host 127.0.0.1 --allowed-host ::1

.PHONY: run test test-quick test-oldest mutants lint benchmark

# With a --host of your own, the names to allow are yours to give too.
run: .venv/.run
	$(BIN)/reconfig39 serve $(if $(filter --host --host=%,$(ARGS)),,$(LOOPBACK)) $(ARGS)

test: .venv/.dev
	$(BIN)/$(PYTEST) $(ARGS)

test-quick: .venv/.dev
	$(BIN)/$(PYTEST) -m "not slow" $(ARGS)

test-oldest: $(OLDEST)/.installed
	$(OLDEST)/bin/$(PYTEST) $(ARGS)

mutants: .venv/.mutants
	$(BIN)/python -m tests.mutants $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/.benchmark
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 14))' \
		|| { echo "Python 3.11 to 3.14 is needed. Try: make PYTHON=python3.12" >&2; exit 1; }
	$(PYTHON) -m venv .venv

.venv/.run: $(SPEC) | $(BIN)/pip
	$(BIN)/pip install --editable .
	touch $@

.venv/.dev .venv/.benchmark .venv/.mutants: .venv/.%: $(SPEC) | $(BIN)/pip
	$(BIN)/pip install --editable '.[$*]'
	touch $@ .venv/.run

# Every direct dependency at its floor. The floors have wheels for Python 3.11 and 3.12.
$(OLDEST)/.installed: $(SPEC) | $(BIN)/pip
	$(PYTHON) -m venv --clear $(OLDEST)
	sed 's/>=/==/' requirements.txt > $(OLDEST)/floors.txt
	$(OLDEST)/bin/pip install --constraint $(OLDEST)/floors.txt --editable '.[dev]'
	touch $@
