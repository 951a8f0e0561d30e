PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable

.PHONY: check test bench trust

# Check every claim and write the report. A failing claim fails the target, but only after the report is written.
check: $(VENV)/.installed
	$(BIN)/pytest claims/; status=$$?; $(BIN)/odecheck report && exit $$status

# Test odecheck itself.
test: $(VENV)/.installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/pytest tests/ -n 2 --dist worksteal
	@for program in chromium pandoc pdflatex; do command -v $$program >/dev/null || \
		echo "NOTE: $$program is not on PATH, so the tests that need it did NOT run."; done

# Measure its speed.
bench: $(VENV)/.installed-dev
	$(BIN)/pytest benchmarks/

# Measure how far its verdicts can be trusted.
trust: $(VENV)/.installed-dev
	$(BIN)/python -m trust

$(VENV)/.created:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("odecheck needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	@touch $@

$(VENV)/.installed: $(VENV)/.created pyproject.toml constraints.txt
	$(INSTALL) .
	@# As pip does for an ordinary install. Under PYTHONDONTWRITEBYTECODE each process would compile it all again.
	$(BIN)/python -m compileall -q src
	@touch $@

$(VENV)/.installed-dev: $(VENV)/.installed
	$(INSTALL) '.[dev]'
	@touch $@
