PYTHON ?= python3
BIN := .venv/bin
BOARD ?= pico
UNIT ?= cafs-portable
RUNS ?= 2000
CHIPS := rp2 esp32

# pip compiles nothing, so let Python cache what it does import.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint flash benchmarks bench campaign mutate generate

demo: .venv/runtime  ## Run the demonstrations and write their reports
	@mkdir -p reports
	$(BIN)/foamctl sim cafs-attack --report reports/cafs-attack.html
	$(BIN)/foamctl sim subsurface-backpressure --report reports/subsurface-backpressure.html
	$(BIN)/foamctl sim rough-pump --report reports/rough-pump.html

test: lint  ## With FOAMCTL_PICO_UF2 set, this takes in the slow tests on the emulated Pico
	$(BIN)/pytest -q -n auto --dist worksteal

lint: .venv/test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/pyright
	for chip in $(CHIPS); do $(BIN)/pyright -p firmware/pyright-$$chip.json || exit 1; done

flash: .venv/runtime  ## make flash BOARD=esp32 UNIT=gpv-10 PORT=/dev/ttyUSB0
	$(BIN)/foamctl deploy --board "$(BOARD)" --unit "$(UNIT)" $(if $(PORT),--port "$(PORT)")

benchmarks bench: .venv/test
	$(BIN)/python benchmarks/control.py
	$(BIN)/python benchmarks/options.py
	$(BIN)/python benchmarks/host.py
	$(BIN)/python benchmarks/replay.py
	$(BIN)/python benchmarks/pico.py

campaign: .venv/runtime
	$(BIN)/foamctl campaign --unit "$(UNIT)" --runs $(RUNS)

mutate: .venv/test
	$(BIN)/pip install -q --no-compile -c constraints.txt -e '.[mutate]'
	$(BIN)/python tools/mutate.py

generate: .venv/test  ## Rewrite the firmware's tables, and the manual's tables and pictures
	$(BIN)/python tools/make_tables.py
	$(BIN)/python tools/make_docs.py
	$(BIN)/python tools/make_pictures.py
	$(BIN)/python tools/make_schematics.py

.venv/runtime: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q --no-compile -c constraints.txt -e .
	@touch $@

.venv/test: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q --no-compile -c constraints.txt -e '.[test]'
	for chip in $(CHIPS); do \
		$(BIN)/pip install -q --no-compile -U -c constraints.txt --target .venv/stubs/$$chip micropython-$$chip-stubs || exit 1; \
	done
	@touch $@ .venv/runtime
