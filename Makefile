PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test pytest lint lab export outputs docs bench slow

run: .venv/has-book
	@$(BIN)/nbdev-test nbs/00_tour.ipynb --verbose

# The site is built on one core, so it goes beside pytest. Nothing is installed while they run.
test: lint .venv/has-docs
	$(MAKE) --no-print-directory --jobs 2 docs pytest
	$(BIN)/nbdev-test --n-workers 2

# Bytecode spares each child process the parsing, even where Python is told to write none.
# A worker takes a whole file, in the order of tests/conftest.py. Idle BLAS threads would spin.
pytest: .venv/has-test
	$(BIN)/python -m compileall -q bds_lit
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder

lint: .venv/has-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy bds_lit

lab: .venv/has-lab
	$(BIN)/jupyter lab nbs/00_tour.ipynb

export: .venv/has-test
	$(BIN)/ruff format nbs
	$(BIN)/nbdev-export

# Forced to compile, a job prints no notice of it.
outputs: export
	BDS_LIT_KERNELS=compiled $(BIN)/nbdev-test --n-workers 2 --save
	$(BIN)/nbdev-clean

docs: .venv/has-docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env -c docs . docs/_build/html
	@echo "Open docs/_build/html/index.html"

slow: .venv/has-test
	$(BIN)/pytest -n 2 -m slow

bench: .venv/has-bench
	$(BIN)/python benchmarks/run.py $(ONLY)

$(BIN)/python:
	$(PYTHON) -m venv .venv

# One stamp for each extra in settings.ini. pip would write the bytecode on one core.
# As with pip, it is no error if some library ships a file that does not compile.
.venv/has-%: settings.ini setup.py pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile --editable ".[book,$*]"
	-$(BIN)/python -m compileall -qq -j 0 .venv/lib
	@touch $@
