# Each target sets up its own environment in .venv.
PYTHON ?= python3
BIN := .venv/bin
SPEC := pyproject.toml requirements.txt

.PHONY: run test lint benchmark

run: .venv/.run
	$(BIN)/reconfig39 serve $(ARGS)

test: .venv/.dev
	$(BIN)/pytest $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/.benchmark
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed. Try: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.run: $(SPEC) | $(BIN)/pip
	$(BIN)/pip install --editable .
	touch $@

.venv/.dev .venv/.benchmark: .venv/.%: $(SPEC) | $(BIN)/pip
	$(BIN)/pip install --editable '.[$*]'
	touch $@ .venv/.run
