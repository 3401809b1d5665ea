PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable

.PHONY: reproduce lab test lint refresh bench

reproduce: .venv/.installed
	$(BIN)/mechlib reproduce

lab: .venv/.installed
	$(BIN)/mechlib lab -- $(LAB_OPTIONS)

test: .venv/.installed-test
	$(BIN)/pytest --numprocesses 2 --dist loadgroup

lint: .venv/.installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

refresh: .venv/.installed
	$(BIN)/python tools/refresh.py

bench: .venv/.installed
	$(INSTALL) ".[peers]"
	for name in rod cam linkage ride files notebooks; do $(BIN)/python benchmarks/$$name.py || exit; done

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or later is needed: try make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) .
	touch $@

.venv/.installed-test: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) ".[test,dask]"
	touch $@ .venv/.installed
