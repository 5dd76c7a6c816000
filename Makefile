# `make test PYTHON=python3.13` sets .venv up with that interpreter, which it then keeps.
PYTHON ?= $(firstword $(wildcard .venv/bin/python) python3)
VERSION := $(shell $(PYTHON) -c 'import sys; print(*sys.version_info[:2], sep=".")')
READY := .venv/.ready-$(VERSION)
BIN := $(CURDIR)/.venv/bin
PYTEST := "$(BIN)/pytest" --numprocesses 2
export NO_MKDOCS_2_WARNING := 1
export OPENBLAS_NUM_THREADS := 1
# Without bytecode, every page's interpreter would compile its libraries afresh.
unexport PYTHONDONTWRITEBYTECODE
NPM := PATH="$(BIN):$$PATH" npm
MKDOCS := PATH="$(BIN):$$PATH" mkdocs

.PHONY: serve site lint format test test-browser test-newest test-floors bench pins wheels

# --dirty writes only the pages that docs/_support/build/serving.py finds changed.
# PAGES="algorithms/*" runs the code of those pages alone, which is quicker after a package edit.
serve: wheels
	$(MKDOCS) serve --livereload --dirty

site: wheels
	$(MKDOCS) build $(if $(PAGES),,--strict)

lint: $(READY)
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"
	$(NPM) run --silent lint

format: $(READY)
	"$(BIN)/ruff" format .
	$(NPM) run --silent format

# A page's examples share their names, so one worker has to run the whole file.
test: lint site
	$(PYTEST) --dist loadfile --ignore tests/browser --ignore tests/site/test_notebook_scripts.py

test-browser: site
	$(PYTEST) --dist worksteal tests/browser

test-newest: site
	"$(BIN)/python" .ci/other_python.py newest

test-floors: $(READY)
	"$(BIN)/python" .ci/other_python.py floors

bench: site
	PYTHONPATH=docs "$(BIN)/python" -m tests.benchmarks $(JOBS)

# PYODIDE_WHEELS names a folder or an address to take the browser's compiled wheels from.
wheels: $(READY)
	PYTHONPATH=docs "$(BIN)/python" -m _support.build.wheels

pins: $(READY)
	"$(BIN)/pip" install --quiet uv
	"$(BIN)/uv" pip compile pyproject.toml --group dev --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file requirements.txt
	$(NPM) install --silent

$(READY): requirements.txt package-lock.json
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"Needs Python 3.11 or later. Choose one, as in: make test PYTHON=python3.13")'
	test -x .venv/bin/pip -a -d .venv/lib/python$(VERSION) || $(PYTHON) -m venv --clear .venv
	"$(BIN)/pip" install --quiet --no-compile --no-deps --requirement requirements.txt
	"$(BIN)/pip" install --quiet --no-deps --editable .
	$(NPM) ci --silent
	touch $@
