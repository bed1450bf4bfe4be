PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint

demo: .venv/runtime
	@mkdir -p reports
	$(BIN)/foamctl sim cafs-attack --report reports/cafs-attack.html
	$(BIN)/foamctl sim subsurface-backpressure --report reports/subsurface-backpressure.html

test: lint
	$(BIN)/pytest -q -n auto --dist worksteal

lint: .venv/test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright

.venv/runtime: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -c constraints.txt -e .
	@touch $@

.venv/test: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -c constraints.txt -e '.[test]'
	@touch $@ .venv/runtime
