PYTHON ?= python3
VENV ?= .venv

.PHONY: demo test test-slow lint benchmark

demo: $(VENV)/with-nothing
	$(VENV)/bin/cwilf count 1324 -n 20
	$(VENV)/bin/cwilf count 2413 -n 600 -o $(VENV)/b201693.txt
	@echo "The avoiders of 2413 up to n = 600 are in $(VENV)/b201693.txt."

test: $(VENV)/with-test
	$(VENV)/bin/python -m pytest -q -n 2

test-slow: $(VENV)/with-test
	$(VENV)/bin/python -m pytest -q -n 2 -m slow

lint: $(VENV)/with-dev
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy
	$(VENV)/bin/lint-imports

benchmark: $(VENV)/with-nothing
	$(VENV)/bin/python benchmarks/run.py $(OPTIONS)

$(VENV)/bin/python:
	$(PYTHON) -m venv $(VENV)

# Each of these files records that the project is installed with that extra.
$(VENV)/with-%: pyproject.toml | $(VENV)/bin/python
	$(VENV)/bin/python -m pip install --quiet --editable ".$(if $(filter nothing,$*),,[$*])"
	$(VENV)/bin/python -m compileall -q src
	touch $@
