PYTHON ?= python3
BIN := .venv/bin

.PHONY: report test lint docs

report: .venv/installed
	$(BIN)/calclib run reports/corner.yaml

test: .venv/installed
	$(BIN)/python -m compileall -q calclib
	$(BIN)/python tests/browser.py
	$(BIN)/python -m pytest -n auto --dist loadfile

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/installed
	$(BIN)/python -m mkdocs build --strict

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -e ".[dev]"
	touch $@
