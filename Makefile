PYTHON ?= python3
BIN := .venv/bin
EXTRAS := test,roads,cluster,vroom
# Each process takes half of the tests, in order, so that they seldom compile the same kernels.
PYTEST := -m pytest -n 2 --dist worksteal

.PHONY: run test lint test-minimums

run: .venv/installed
	$(BIN)/python -m sbrp.ils

test: .venv/installed-test
	$(BIN)/python $(PYTEST)

# mypy needs the three top-level folders where the wheel has them: inside sbrp/.
lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build/typed/sbrp && mkdir -p build/typed
	cp -r sbrp pyproject.toml build/typed && cp -r heuristics models validation build/typed/sbrp
	cd build/typed && ../../$(BIN)/mypy sbrp

# The tests, on the oldest version of each dependency that pyproject.toml allows.
test-minimums: .venv/installed-dev
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python build/minimums
	$(BIN)/uv pip install --quiet --python build/minimums --resolution lowest-direct --editable '.[$(EXTRAS)]'
	build/minimums/bin/python $(PYTEST)

.venv/installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "sbrp needs Python 3.11 or later: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-test: .venv/installed
	$(BIN)/python -m pip install --quiet --editable '.[test]'
	touch $@

.venv/installed-dev: .venv/installed-test
	$(BIN)/python -m pip install --quiet --editable '.[dev,$(EXTRAS)]'
	touch $@
