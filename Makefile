PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint accuracy derived benchmark swipl clean

demo: swipl $(VENV)/installed
	@cat examples/sample.txt
	@echo
	@$(BIN)/arcloom parse --to tree examples/sample.txt

test: swipl $(VENV)/installed-dev
	$(BIN)/pytest -q -n auto --maxprocesses 4

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict python
	$(BIN)/lint-imports

# These three need Universal Dependencies treebanks: see docs/figures.md.
TREEBANKS ?= ../shared/treebanks

accuracy: swipl $(VENV)/installed-dev
	$(BIN)/python benchmarks/accuracy.py $(TREEBANKS)

derived: $(VENV)/installed
	for language in en fr fi sv; do $(BIN)/arcloom train -g $$language $(TREEBANKS)/$$language/train.conllu || exit; done

benchmark: swipl $(VENV)/installed-benchmark
	$(BIN)/python benchmarks/speed.py $(TREEBANKS)

swipl:
	@sh scripts/install-swipl.sh

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Arcloom needs Python 3.11 or later: make PYTHON=...")'
	@sh scripts/make-venv.sh $(PYTHON) $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@$(BIN)/python -m compileall -q python
	@touch $@

$(VENV)/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@$(BIN)/python -m compileall -q python
	@touch $@ $(VENV)/installed

clean:
	rm -rf $(VENV) build dist
