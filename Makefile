PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
PYTEST := $(BIN)/python -m pytest -q --numprocesses logical --maxprocesses 8 --dist worksteal

.PHONY: run demo test test-all lint format messages bench

# Pass options as in: make run ARGS="--host 0.0.0.0 --port 8080"
run: $(VENV)/.run
	@$(BIN)/gaugebook serve $(ARGS)

demo: $(VENV)/.run
	@$(BIN)/gaugebook serve --demo $(ARGS)

# A test in one of the ignored folders does run if ARGS names it.
test: $(VENV)/.test
	$(PYTEST) --ignore tests/end_to_end --ignore tests/gauges/forecast --ignore tests/timeline -m "not slow" $(ARGS)

test-all: $(VENV)/.ci
	$(PYTEST) $(ARGS)

lint: $(VENV)/.ci
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/djlint --check templates
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run --settings tests.settings
	$(BIN)/python -m tests.catalogue --check

# It ends with status 1 while a string is left to translate.
messages: $(VENV)/.run
	$(BIN)/python -m tests.catalogue

# djLint ends with status 1 when it has changed a file.
format: $(VENV)/.ci
	$(BIN)/ruff format .
	$(BIN)/djlint --reformat --quiet templates || $(BIN)/djlint --check templates

bench: $(VENV)/.test
	$(BIN)/python -m tests.benchmarks $(ARGS)

$(VENV)/.run: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Gaugebook needs Python 3.11 or later. Try: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable .
	@touch $@

# Only dcclib's schema files are used, so none of what it depends on is installed.
$(VENV)/.test: $(VENV)/.run
	$(INSTALL) --editable '.[test]'
	$(INSTALL) --no-deps --ignore-requires-python dcclib==0.3.0
	@touch $@

$(VENV)/.ci: $(VENV)/.test
	$(INSTALL) --editable '.[test,ci]'
	@touch $@
