PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
READY := .venv/.ready

.PHONY: run test lint docs kernels test-slurm lock

run: $(READY)
	$(BIN)/python -m virialflow run --cores $(CORES)

test: $(READY)
	$(MAKE) --no-print-directory --jobs 2 kernels lint docs
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	PATH="$(CURDIR)/$(BIN):$$PATH" snakefmt --check Snakefile workflow
	$(BIN)/python -m snakemake --lint

# Builds the manual afresh, as build/manual/index.html. Any warning fails it.
docs: $(READY)
	rm -rf build/manual
	$(BIN)/python -m sphinx --quiet --fail-on-warning --fresh-env --doctree-dir build/doctrees docs build/manual

# Compiles Numba's kernels once, where each process of the tests would do it for itself.
kernels: $(READY)
	$(BIN)/python -c "from virialflow.pipeline.kernel import KERNELS; [run() for run in KERNELS.values()]"

# Starts a private Slurm, and compares a run on it with a local one. See docs/cluster.md.
test-slurm: $(READY)
	tests/workflow/slurm.sh $(BIN)/python

$(READY): requirements.lock pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-deps --requirement requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	$(BIN)/python -m compileall -q src
	touch $@

# Pins the dependencies of pyproject.toml for every platform. Needs uv.
lock:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file requirements.lock
