PYTHON ?= python3
# uv installs several times faster than pip. `make UV=` uses pip all the same.
UV ?= $(shell command -v uv)
# `make PINS=` takes the newest versions, for a Python that is newer than the pins.
PINS ?= --constraint constraints.txt
BIN := .venv/bin

ifneq ($(UV),)
# Given a name, uv prefers a Python that it manages to the one on PATH. So it gets the path.
CREATE := "$(UV)" venv --quiet --python "$$("$(PYTHON)" -c 'import sys; print(sys.executable)')" .venv
INSTALL := "$(UV)" pip install --quiet --python $(BIN)/python $(PINS) --editable
else
CREATE := "$(PYTHON)" -m venv .venv
# A .venv that uv made has no pip.
INSTALL := (test -e $(BIN)/pip3 || $(BIN)/python -m ensurepip >/dev/null) && \
	$(BIN)/python -m pip install --quiet $(PINS) --editable
endif

.PHONY: reproduce lab test lint docs refresh bench pins check-pins

reproduce: .venv/.installed
	$(BIN)/mechlib reproduce

lab: .venv/.installed
	$(BIN)/mechlib lab -- $(LAB_OPTIONS)

# Three workers keep two cores busy, since many tests wait for a kernel or a timeout.
test: .venv/.installed-test
	$(BIN)/pytest --numprocesses 3 --dist loadgroup

lint: .venv/.installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: .venv/.installed-docs
	$(BIN)/python tools/reference.py build/reference

refresh: .venv/.installed
	$(BIN)/python tools/refresh.py

bench: .venv/.installed
	$(INSTALL) ".[peers]"
	for name in rod cam linkage ride files notebooks; do $(BIN)/python benchmarks/$$name.py || exit; done

pins: .venv/.installed-test
	$(BIN)/python tools/pins.py renew

check-pins: .venv/.installed-test
	$(BIN)/python tools/pins.py check

$(BIN)/python:
	@"$(PYTHON)" -c 'import sys; sys.exit("Python 3.11 or later is needed: try make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(CREATE)

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) .
	touch $@

.venv/.installed-docs: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) ".[docs]"
	touch $@ .venv/.installed

.venv/.installed-test: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) ".[test,dask]"
	touch $@ .venv/.installed .venv/.installed-docs
