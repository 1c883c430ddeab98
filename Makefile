PYTHON ?= python3
PYTEST = .venv/bin/pytest --numprocesses 2 --dist loadfile
# The replication works with planner/ deleted.
PLANNER = $(wildcard planner/batchsched_planner planner/studies)
export PATH := $(CURDIR)/.venv/bin:$(PATH)

.PHONY: install replicate studies quick test test-paper test-planner test-quick lint

install: .venv/installed

.venv/installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or later is needed." * (sys.version_info < (3, 11)) or 0)'
	test -x .venv/bin/python || $(PYTHON) -m venv .venv
ifdef TORCH_INDEX
	.venv/bin/python -m pip install --no-deps --index-url "$(TORCH_INDEX)" -c requirements.txt torch
endif
	.venv/bin/python -m pip install --disable-pip-version-check -r requirements.txt -e .
	touch $@

replicate: install
	.venv/bin/python notebooks/run.py replicate

studies: install
	.venv/bin/python planner/studies/run.py

quick: install
	.venv/bin/python notebooks/run.py quick

test: install
	$(PYTEST)

test-paper: install
	$(PYTEST) tests

test-planner: install
	$(PYTEST) planner/tests

test-quick: install
	$(PYTEST) -m "not slow"

lint: install
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy src paper $(PLANNER)
	$(if $(PLANNER),.venv/bin/lint-imports)
