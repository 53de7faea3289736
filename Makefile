PYTHON ?= python3
BIN := .venv/bin
SUBG_DATA ?= ../shared/data

.PHONY: demo test lint benchmark tagger model english clean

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

tagger: .venv/installed
	$(BIN)/subg train-tagger $(SUBG_DATA)/masc/train --output grammars/english/tagger.npz \
		--credit "$$(cat grammars/english/NOTICE)"

# The cutoff keeps rare words out of the weights.
model: .venv/installed
	$(BIN)/subg train $(SUBG_DATA)/masc/train --grammar english --labels exact --max-words 30 --cutoff 5 \
		--output grammars/english/model.json.gz

english: tagger model

clean:
	rm -rf .venv dist .*_cache .hypothesis

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@
