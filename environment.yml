name: mechlib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - jupyterlab>=4.2
  - numpy>=2.0
  - scipy>=1.13
  - sympy>=1.13
  - matplotlib>=3.9
  - ipywidgets>=8.1
  - nbval>=0.11
  - papermill>=2.6
  - pip
  - pip:
      # mechlib itself, with the small packages that pyproject.toml adds.
      - --editable .
