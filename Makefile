PYTHON ?= python3
VENV ?= .venv
HUNT ?= --solves 2000
BIN = $(VENV)/bin

.PHONY: demo test hunt lint wheel-test

demo: $(VENV)/.has-core
	$(BIN)/trussdsl solve samples/roof.truss

test: $(VENV)/.has-test
	$(BIN)/python -m compileall -q trussdsl backends
	$(BIN)/python -m trussdsl.methods.kernels --layouts
	$(BIN)/pytest -n 2 --dist worksteal -q

hunt: $(VENV)/.has-test
	$(BIN)/python -m trussdsl.methods.kernels --layouts
	$(BIN)/python -m tests.hunt $(HUNT)

# mypy and import-linter know nothing of package-dir, so they get the installed layout.
lint: $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build/layout && mkdir -p build/layout
	cp -R trussdsl benchmarks pyproject.toml build/layout && cp -R backends grammar build/layout/trussdsl
	cd build/layout && $(abspath $(BIN))/mypy --cache-dir ../mypy -p trussdsl -p benchmarks
	cd build/layout && PYTHONPATH=. $(abspath $(BIN))/lint-imports --no-cache

wheel-test: $(VENV)/.has-lint
	rm -rf dist && $(BIN)/python -m build --outdir dist . > /dev/null
	set -e; away=$$(mktemp -d); trap 'rm -rf "$$away"' EXIT; \
	$(PYTHON) -m venv "$$away/venv"; "$$away/venv/bin/pip" install -q dist/*.whl; \
	cd "$$away"; venv/bin/trussdsl new pratt roof.truss; venv/bin/trussdsl solve roof.truss --strict

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-core: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e .
	touch $@

$(VENV)/.has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e ".[$*]"
	touch $@
