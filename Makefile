PYTHON ?= python3
SYSTEM_PYTHON ?= /usr/bin/python3
SOURCE ?= demo
BIN := .venv/bin
INSTALLED := .venv/.installed

.PHONY: weights run install test test-system-python test-packaging test-lowest test-mediawiki test-scale test-scale-small bench quality lint format

run: install
	$(BIN)/q2s serve "$(SOURCE)"

install: $(INSTALLED)

$(INSTALLED): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "q2s needs Python 3.11 or newer. Name one: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --disable-pip-version-check -c constraints.txt -e ".[dev]"
	touch $@

# On up to four cores, with each file's tests in one process. On one: make test JOBS=0
JOBS ?= auto
test: install
	$(BIN)/python -m pytest -n $(JOBS) --maxprocesses 4 --dist loadfile --no-loadscope-reorder

# The readers under the system's own Python, since the regular expressions of early 3.11, as on Debian 12, differ.
# It borrows the packages of .venv, so both must be of one minor version.
test-system-python: install
	PYTHONPATH=$$($(BIN)/python -c 'import sysconfig; print(sysconfig.get_path("platlib"))') \
		$(SYSTEM_PYTHON) -m pytest tests/rdf/test_reader_*.py

# Apart from the other tests, because it installs every dependency again.
test-packaging: install
	$(BIN)/python -m pytest -m packaging tests/test_packaging.py

# The tests with the lowest version of each dependency that pyproject.toml allows, in an environment of their own.
# For some of them: make test-lowest TESTS=tests/rdf
LOWEST ?= .venv/lowest
test-lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python tests/lowest_bounds.py > $(LOWEST)/constraints.txt
	$(LOWEST)/bin/python -m pip install --disable-pip-version-check --no-compile -c $(LOWEST)/constraints.txt -e ".[dev]"
	$(LOWEST)/bin/python -m pytest $(TESTS)

# The Wikipedia client against a real MediaWiki on loopback. It needs PHP; see docs/wikipedia.md.
test-mediawiki: install
	PYTHON=$(BIN)/python tests/wikipedia/mediawiki.sh $(BIN)/python -m pytest tests/wikipedia/against_mediawiki.py

# Takes about 20 minutes on two cores. Quicker and rougher: make weights WEIGHTS="--sample 10"
weights: install
	$(BIN)/python -m benchmarks.fitting $(WEIGHTS)

# Takes minutes and needs Virtuoso. For one part or size: make bench BENCH="build --universities 8"
bench: install
	$(BIN)/python -m benchmarks $(BENCH)

# A sample that takes about a minute. For every case: make quality QUALITY=--all
quality: install
	$(BIN)/python -m benchmarks.quality $(QUALITY)

# A Spark cluster, Virtuoso and Oxigraph on loopback, against the embedded engine. It needs Java and Virtuoso; see
# docs/scaling.md and docs/endpoints.md.
test-scale test-scale-small: install
	$(BIN)/python -m pip install --disable-pip-version-check -c constraints.txt -e ".[spark]" oxigraph
	$(BIN)/python -m pytest tests/scale/on_spark.py tests/scale/on_endpoints.py $(if $(findstring small,$@),-k "not in_full")

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: install
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
