PYTHON ?= python3
SIDE_BY_SIDE = --numprocesses 2 --dist loadfile
export PATH := $(CURDIR)/.venv/bin:$(PATH)

.PHONY: install replicate studies quick test test-quick lint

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
	cd studies && ../.venv/bin/python ../notebooks/run.py replicate

quick: install
	.venv/bin/python notebooks/run.py quick

test: install
	.venv/bin/pytest $(SIDE_BY_SIDE)

test-quick: install
	.venv/bin/pytest $(SIDE_BY_SIDE) -m "not slow"

lint: install
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/lint-imports
