PYTHON ?= python3
BIN := .venv/bin
SUBG_DATA ?= ../shared/data

.PHONY: demo test lint benchmark tagger clean

demo: .venv/installed
	$(BIN)/subg demo

# Many tests start subg afresh, which is slow where PYTHONDONTWRITEBYTECODE is set.
test: lint
	$(BIN)/python -m compileall -q core plugins
	$(BIN)/pytest -n 2

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/installed
	$(BIN)/pip install --quiet --editable '.[benchmarks]'
	$(BIN)/python -m tests.benchmarks $(ONLY)

# The matrices are so small that more threads would only slow it down.
tagger: .venv/installed
	OPENBLAS_NUM_THREADS=1 $(BIN)/subg train-tagger $(SUBG_DATA)/masc/train --output grammars/english/tagger.json.gz \
		--credit "$$(cat grammars/english/tagger.NOTICE)"

clean:
	rm -rf .venv dist .*_cache .hypothesis

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@
