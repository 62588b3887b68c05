PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# Processes for the tests: one a core, but each starts servers of its own, so four at most.
JOBS ?= auto
PYTEST := PATH="$(abspath $(BIN)):$$PATH" $(BIN)/pytest --numprocesses=$(JOBS) --maxprocesses=4 --dist=loadgroup

# The tests start hundreds of processes, and each would compile the package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-slow test-image lint

## Route the sample letters through the real workers, and draw what was found
demo: $(VENV)/.with-s3
	$(BIN)/inkroute demo

## The quick tests. For some of them: make test TESTS=tests/routing
test: $(VENV)/.with-test
	$(PYTEST) -m "not slow" $(TESTS)

## The long tests: the console, faults, upgrades, installation, and the lowest versions that pyproject.toml allows
test-slow: $(VENV)/.with-test
	$(PYTEST) --no-loadscope-reorder -m slow $(TESTS)

## Build the image with buildah, as root, and route a letter in it. See also .ci/base-image.
BASE_IMAGE ?= python:3.11-slim-bookworm
test-image: $(VENV)/.with-test,validate
	BASE_IMAGE=$(BASE_IMAGE) $(PYTEST) --numprocesses=0 tests/deploy/test_image.py

lint: $(VENV)/.with-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.with-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	touch $@
