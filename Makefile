PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt
# The strict editable install links file by file, so it is redone when a folder's files change.
EDITABLE := --config-settings editable_mode=strict --editable
FOLDERS := $(shell find service models datasets migrations -type d ! -name __pycache__)
PACKAGES := service models datasets migrations
PORT ?= 8000

.PHONY: install demo test quick lint bench stress accuracy

install: .venv/installed

demo: .venv/installed
	$(BIN)/liqload demo --port $(PORT)

test: .venv/installed-dev build/generator build/provider
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal

quick: .venv/installed-dev
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal -m "not slow"

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	MYPYPATH=$$(echo build/__editable__.liqload-*) $(BIN)/mypy $(PACKAGES:%=-p liqload.%)
	$(BIN)/lint-imports

# With cached bytecode, as an installed program has. PARTS=large runs the long ones.
bench: .venv/installed-dev build/peers
	PYTHONDONTWRITEBYTECODE= $(BIN)/python -m benchmarks.speed $(PARTS)

stress: .venv/installed-dev
	$(BIN)/python -m benchmarks.stress

accuracy: .venv/installed-dev
	for study in methods model_forms diagnosis thresholds history monthly warning forecast cures \
		actions recommendations calibration flow; do \
		$(BIN)/python -m benchmarks.accuracy.$$study || exit 1; done

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt $(FOLDERS) | $(BIN)/python
	rm -rf build/__editable__.liqload-*
	$(INSTALL) $(EDITABLE) .
	touch $@

.venv/installed-dev: pyproject.toml constraints.txt $(FOLDERS) | $(BIN)/python
	rm -rf build/__editable__.liqload-*
	$(INSTALL) $(EDITABLE) '.[dev]'
	touch $@ .venv/installed

# The client generator needs older versions of httpx and Typer, so it is kept apart.
build/generator: | $(BIN)/python
	$(BIN)/python -m pip install --quiet --target $@ openapi-python-client==0.29.1

# The tests' sign-on provider needs an older Authlib than the service uses, so that is kept apart.
build/provider: | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-deps --target $@ authlib==1.6.12

# pyrestoolbox is GPL. It is a peer to measure against, and stays out of the environment.
build/peers: | $(BIN)/python
	$(INSTALL) --target $@ pyrestoolbox==3.8.9
