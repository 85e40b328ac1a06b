# Each target makes what it needs in $(VENV). It takes Python 3.11 or later and a C compiler.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip --disable-pip-version-check --quiet
KERNELS := $(shell find balsep_cli -name '*.pyx' -o -name '*.pxd' -o -name '*.pxi')

.PHONY: demo install test lint bench clean
.PRECIOUS: $(VENV)/.extra-%

demo: install
	mkdir -p build/demo
	$(BIN)/balsep solve sample_graphs/mesh.graphml --eps 0.2 -o build/demo/mesh.part --certificate build/demo/mesh.cert
	$(BIN)/balsep verify sample_graphs/mesh.graphml build/demo/mesh.part --certificate build/demo/mesh.cert

# setup.py compiles only what has changed.
install: $(VENV)/.installed
	$(BIN)/python setup.py --quiet build_ext --inplace

test: install $(VENV)/.extra-test
	$(BIN)/python -m pytest $(TESTS)

# The test extra has the optional packages whose types mypy reads.
lint: $(VENV)/.extra-lint $(VENV)/.extra-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/cython-lint $(KERNELS)
	$(BIN)/mypy

bench: install $(VENV)/.extra-bench
	$(BIN)/python -m benchmarks.compare $(GRAPHS)
	$(BIN)/python -m benchmarks.orderings $(MATRICES) $(if $(MATRICES),$(GRAPHS))
	$(BIN)/python -m benchmarks.parts $(GRAPHS) $(RECORDS)

clean:
	rm -rf build dist balsep.egg-info
	find balsep_cli -name '*.so' -delete

$(VENV)/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "balsep needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

# The build's tools go into the environment, as pip's own copies would be new each time.
$(VENV)/.installed: pyproject.toml | $(VENV)/pyvenv.cfg
	@$(BIN)/python -c 'import tomllib; print(*tomllib.load(open("$<", "rb"))["build-system"]["requires"], sep="\n")' > $@.txt
	$(PIP) install --requirement $@.txt
	@echo "Compiling the kernels takes about a minute."
	$(PIP) install --no-build-isolation --editable .
	@$(BIN)/python -m compileall -q balsep_cli
	@touch $@

# Installs an extra's requirements by name, as `pip install .[extra]` would compile the kernels again.
$(VENV)/.extra-%: pyproject.toml | $(VENV)/pyvenv.cfg
	@$(BIN)/python -c 'import tomllib; p = tomllib.load(open("$<", "rb"))["project"]; print(*p["dependencies"], *p["optional-dependencies"]["$*"], sep="\n")' > $@.txt
	$(PIP) install --requirement $@.txt
	@touch $@
