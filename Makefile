PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
PYTEST = $(BIN)/pytest --quiet -n 2 --dist loadfile

.PHONY: demo ui reproduce test test-all lint docs

demo: $(VENV)/installed
	$(BIN)/osa run campaigns/demo.toml

# The demo's runs in a browser.
ui: demo $(VENV)/installed-ui
	$(BIN)/osa ui

# The dissertation's four studies. INSTANCES=DIR takes the public instances from a folder.
reproduce: $(VENV)/installed
	$(BIN)/osa instances fetch $(if $(INSTANCES),--from '$(INSTANCES)')
	mkdir -p out
	for study in campaigns/dissertation-*.toml; do $(BIN)/osa run $$study --db out/dissertation.db || exit; done
	$(BIN)/osa report --per-campaign --db out/dissertation.db -o out/dissertation.html

# The quick set.
test: $(VENV)/installed-dev
	$(PYTEST)

# The quick set, and then every other test.
test-all: test
	$(PYTEST) -m 'slow or server or browser'

docs: $(VENV)/installed-dev
	$(BIN)/mkdocs build --strict

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=...")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(VENV)/installed-ui: $(VENV)/installed
	$(BIN)/python -m pip install --quiet --editable '.[ui]'
	@touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	@touch $@ $(VENV)/installed
