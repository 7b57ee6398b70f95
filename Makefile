# Every target builds the environment in .venv first, with uv.
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: run test lint doc bench bench-series check-install clean

run: $(READY)
	$(BIN)/python examples/paper.py

test: $(READY)
	$(BIN)/python -m pytest -q -n 2
	PATH="$(CURDIR)/$(BIN):$$PATH" python -m sage.doctest --force-lib -p 2 sage_pisigma doc/*.rst README.rst

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

doc: $(READY)
	$(BIN)/python -m sphinx -q -W --keep-going -b html doc doc/_build/html

bench: $(READY)
	$(BIN)/python benchmarks/run.py $(ARGS)

bench-series: $(READY)
	$(BIN)/python benchmarks/series.py $(ARGS)

check-install: $(READY)
	PYTHON="$(PYTHON)" .ci/check-install .uv/bin/uv

clean:
	rm -rf .venv .uv doc/_build build dist *.egg-info

$(READY): setup.cfg pyproject.toml
	test -x .uv/bin/uv || { $(PYTHON) -m venv .uv && .uv/bin/python -m pip install --quiet uv; }
	.uv/bin/uv venv --quiet --allow-existing --python $(PYTHON) .venv
	.uv/bin/uv pip install --quiet --python $(BIN)/python --editable ".[test,dask,doc,lint]"
	touch $@
