# This workflow has not yet run on GitHub. tests/test_install.py holds it to GitHub's schema and to
# the commands of the README and of docs/install.md.
name: test

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

jobs:
  readme:
    name: README and strict nbval, ${{ matrix.os }}, Python ${{ matrix.python }}
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.15"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    env:
      PY_PYTHON: ${{ matrix.python }} # the version that Windows' `py` starts
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}

      # With --version, JupyterLab starts and ends at once.
      - if: runner.os != 'Windows'
        run: |
          make
          make lab LAB_OPTIONS=--version
          .venv/bin/mechlib sweep design_riser -p force_N 250 500 750 --out forces
          .venv/bin/pytest --nbval --nbval-current-env notebooks

      # cmd goes on after a failure unless it is told to stop.
      - if: runner.os == 'Windows'
        shell: cmd
        run: |
          py -m venv .venv || exit /b 1
          .venv\Scripts\python -m pip install --constraint constraints.txt . || exit /b 1
          .venv\Scripts\mechlib reproduce || exit /b 1
          .venv\Scripts\mechlib lab -- --version || exit /b 1
          .venv\Scripts\mechlib sweep design_riser -p force_N 250 500 750 --out forces || exit /b 1
          .venv\Scripts\pytest --nbval --nbval-current-env notebooks || exit /b 1

  conda:
    name: conda and strict nbval
    runs-on: ubuntu-latest
    timeout-minutes: 40
    defaults:
      run:
        shell: bash -el {0} # `conda activate` needs a login shell
    steps:
      - uses: actions/checkout@v5
      - uses: conda-incubator/setup-miniconda@v3
        with:
          miniforge-version: latest
          conda-remove-defaults: true
      - run: |
          conda env create --file environment.yml
          conda activate mechlib
          mechlib reproduce
          mechlib lab -- --version
          pytest --nbval --nbval-current-env notebooks

  everything:
    name: Lint, pins and all tests
    runs-on: ubuntu-latest
    timeout-minutes: 90
    container: # .ci/run installs Debian's Chromium, as root
      image: python:3.11-bookworm
      options: --init --shm-size=1g
    steps:
      - uses: actions/checkout@v5
      - run: bash .ci/run
