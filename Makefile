PYTHON ?= python3
BIN := .venv/bin

TEST_POSTGRES_URL ?= postgres://postgres@127.0.0.1:5432/postgres
PYTEST := $(BIN)/pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile --no-loadscope-reorder

.PHONY: install run test test-postgres lint

install: .venv/installed

run: .venv/installed
	exec $(BIN)/groupage serve --demo $(if $(PORT),--port $(PORT))

test: .venv/installed-dev
	$(PYTEST)

test-postgres: .venv/installed-dev
	DATABASE_URL=$(TEST_POSTGRES_URL) $(PYTEST) -m database

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run --settings tests.settings

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Groupage needs Python 3.11 or later.")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --disable-pip-version-check --editable .
	touch $@

.venv/installed-dev: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --disable-pip-version-check --editable '.[dev]'
	touch $@ .venv/installed
