PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint

## Route the sample letters through the real workers, and draw what was found
demo: $(VENV)/.with-s3
	$(BIN)/inkroute demo

test: $(VENV)/.with-test
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/pytest $(TESTS)

lint: $(VENV)/.with-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.with-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	touch $@
