PYTHON ?= python3
BIN := .venv/bin

TEST_POSTGRES_URL ?= postgres://postgres@127.0.0.1:5432/postgres
# The tests fill the cores already, and OpenBLAS's idle threads spin.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest \
	--numprocesses=auto --maxprocesses=4 --dist=loadfile --no-loadscope-reorder

.PHONY: install run compiled test test-quick test-postgres lint

install: .venv/installed

run: .venv/installed
	exec $(BIN)/groupage serve --demo $(if $(PORT),--port $(PORT))

# Once, instead of in each of the tests' processes. Python may be told to keep no bytecode itself.
compiled: .venv/installed-dev
	$(BIN)/python -m compileall -q config dashboards exchange planning tests
	$(BIN)/python -m tests.kernels

test: compiled
	$(PYTEST)

test-quick: compiled
	$(PYTEST) -m 'not (database or server or hypothesis or slow)'

test-postgres: compiled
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
