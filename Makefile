PYTHON ?= $(shell for each in python3 python3.13 python3.12 python3.11; do \
	$$each -c 'import tomllib' 2>/dev/null && echo $$each && exit; done; echo python3)
PORT ?= 8000
SECONDS ?= 300
SLOW ?= slow
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install -q --disable-pip-version-check --prefer-binary
PYTEST := $(BIN)/pytest -q -n 2 --dist loadfile

.PHONY: install speech demo test test-all test-old-cpu test-windows lint bench fuzz

install: .venv/installed

speech: .venv/installed-speech

demo: .venv/installed
	@$(BIN)/qsojudge demo --port $(PORT)

test: .venv/installed-dev
	$(PYTEST) -m "not slow" $(TESTS)

# The slow tests often wait for processes, so three share two cores.
test-all: test .venv/installed-speech
	$(PYTEST) -n 3 -m "$(SLOW)" $(TESTS)

test-old-cpu: .venv/installed-dev
	$(INSTALL) -c constraints.txt --upgrade --target .venv/old-cpu polars-runtime-compat
	PYTHONPATH=$(CURDIR)/.venv/old-cpu POLARS_FORCE_PKG=compat $(PYTEST) -m "not slow" $(or $(TESTS),tests/judging tests/regulations tests/services/test_end_to_end.py)

test-windows: .venv/installed-dev
	tests/windows/set-up .venv/windows
	QSOJUDGE_TEST_WINDOWS=$(CURDIR)/.venv/windows $(BIN)/pytest -q tests/windows $(TESTS)

lint: .venv/installed-dev .venv/installed-speech
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32
	$(BIN)/lint-imports

bench: .venv/installed-dev .venv/installed-speech
	$(BIN)/python -m benchmarks $(ONLY)

fuzz: .venv/installed-dev
	$(INSTALL) atheris
	$(BIN)/python tests/fuzz_readers.py -max_total_time=$(SECONDS) -max_len=20000 -timeout=20 -rss_limit_mb=4000

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -c constraints.txt -e .
	$(BIN)/python -m compileall -q qsojudge gateway libs services
	@touch $@

.venv/installed-dev .venv/installed-speech: .venv/installed-%: .venv/installed
	$(INSTALL) -c constraints.txt -e '.[$*]'
	@touch $@
