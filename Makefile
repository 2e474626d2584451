PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
# A strict editable install links each file, so a new or removed file calls for a reinstall.
FOLDERS := $(shell find calendar_core cli exports rules -type d -not -name __pycache__)

.PHONY: calendar site test check client-test benchmark fuzz oldest holidays columns messages clean

calendar: .venv/installed
	@$(BIN)/rollcal events --kinds last-trading
	@$(BIN)/rollcal publish out

site: .venv/installed
	$(BIN)/python tools/fetch_python.py out
	$(BIN)/rollcal publish out

test: .venv/extra-test
	$(BIN)/pytest -q -n auto --dist loadfile

check: .venv/extra-check node_modules/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy -p rollcal
	$(BIN)/mypy tools
	node_modules/.bin/eslint .
	node_modules/.bin/prettier --log-level warn --check "{exports,tests}/**/*.js"
	node_modules/.bin/tsc --checkJs -p exports/web/scripts
	node_modules/.bin/tsc --checkJs -p exports/web/scripts/workers
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml

client-test: .venv/extra-test .venv/extra-check .venv/node_modules/axe-core .venv/zipline/installed
	$(BIN)/python tools/fetch_python.py .venv
	$(BIN)/pytest -q -m client -n 2 --dist loadfile

# zipline pins an older pandas, so it has an environment of its own.
.venv/zipline/installed: .venv/installed
	test -x .venv/zipline/bin/python || $(PYTHON) -m venv .venv/zipline
	.venv/zipline/bin/pip install --quiet --disable-pip-version-check "zipline-reloaded>=3.1,<4" \
		--editable . --config-settings editable_mode=strict
	@touch $@

.venv/node_modules/axe-core: | $(BIN)/python
	npm install --silent --prefix .venv --no-save --no-package-lock ical.js@2 axe-core@4

node_modules/installed: package.json
	npm install --silent --no-package-lock
	@touch $@

benchmark: .venv/extra-benchmark
	$(BIN)/python tools/benchmark.py

fuzz: .venv/extra-test
	FUZZ_ROUNDS=5000 $(BIN)/pytest -q tests/test_fuzz.py

oldest:
	$(PYTHON) -m venv --clear .venv/oldest
	.venv/oldest/bin/pip install --quiet ".[test]" \
		$$(grep -oE '[a-z0-9-]+>=[0-9a-z.]+' pyproject.toml | grep -v setuptools | sed 's/>=/==/')
	.venv/oldest/bin/pytest -q

holidays: .venv/installed
	$(BIN)/python tools/refresh_holidays.py

columns: .venv/installed
	$(BIN)/python tools/columns_page.py

# NEW_LANGUAGE=fr begins another language.
messages: .venv/extra-test
	$(BIN)/pybabel -q extract -F pyproject.toml --add-location=file --sort-by-file --project rollcal \
		-o build/messages.pot calendar_core cli exports
	$(if $(NEW_LANGUAGE),$(BIN)/pybabel init -i build/messages.pot -l $(NEW_LANGUAGE) \
		-o calendar_core/messages/$(NEW_LANGUAGE).po)
	for file in calendar_core/messages/*.po; do $(BIN)/pybabel -q update -i build/messages.pot \
		-o $$file -l $$(basename $$file .po) --no-fuzzy-matching --ignore-obsolete --no-wrap \
		--ignore-pot-creation-date || exit; done

clean:
	rm -rf .venv node_modules build out *.egg-info

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else \
		"rollcal needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml $(FOLDERS) | $(BIN)/python
	$(PIP) --editable . --config-settings editable_mode=strict
	@$(BIN)/python -m compileall -q build/__editable__*
	@touch $@

.PRECIOUS: .venv/extra-%
.venv/extra-%: .venv/installed
	@$(PIP) $$($(BIN)/python -c 'import tomllib; \
		print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["optional-dependencies"]["$*"])')
	@touch $@
