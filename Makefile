# Each target sets up what it needs. Only Python 3.11 or later and make must be there already.
# The three that work on the console also need Node.js 20 or later, and two of them Chromium.

NEW_ENOUGH := import sys; sys.exit(sys.version_info < (3, 11))
PYTHON ?= $(shell for name in python3 python3.13 python3.12 python3.11 python3.14; do \
	$$name -c '$(NEW_ENOUGH)' 2>/dev/null && echo $$name && break; done)
VENV ?= .venv
# Test processes. With 0, pytest shows output and takes breakpoints.
JOBS ?= 2
BIN := $(VENV)/bin
# Compiling every module takes longer than the rest of the install, and few of them are ever imported.
INSTALL := -m pip install --quiet --disable-pip-version-check --no-compile
# Those few must then be kept once compiled, or each process of the stack and the tests would start seconds late.
unexport PYTHONDONTWRITEBYTECODE
LOCK := .venv-lock/bin/uv pip compile --quiet --generate-hashes --no-header --no-annotate $(ARGS)

.PHONY: help demo serve test test-slow test-faults test-sam test-browser lint lint-console screenshot format openapi bench lock

help: ## List the targets. Most pass ARGS on, as in: make serve ARGS="--port 8080"
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "make %-12s %s\n", $$1, $$2}' Makefile

demo: $(VENV)/.run ## Walk through Copydesk on a throw-away stack
	@$(BIN)/copydesk demo $(ARGS)

serve: $(VENV)/.run ## Run the stack on 127.0.0.1:9090, with its data in .copydesk
	@exec $(BIN)/copydesk serve $(ARGS)

# Files run in their own order: the slow end-to-end ones first, so that both processes finish together.
test: $(VENV)/.dev ## Run the unit, integration and end-to-end tests
	$(BIN)/python -m pytest --numprocesses $(JOBS) --dist loadfile --no-loadscope-reorder $(ARGS)

test-slow: $(VENV)/.dev ## Run the few tests that start stacks of their own or move large files
	$(BIN)/python -m pytest tests/e2e -m slow --numprocesses $(JOBS) $(ARGS)

test-faults: $(VENV)/.dev ## Fail every AWS call in turn, and check the invariants each time
	$(BIN)/python -m pytest tests/emulator -m faults --numprocesses $(JOBS) $(ARGS)

test-sam: $(VENV)/.dev .venv-sam/.sam ## Validate, build and deploy with the SAM CLI, to the emulator (Linux x86_64, Python 3.13)
	$(BIN)/python -m pytest tests/sam $(ARGS)

test-browser: $(VENV)/.run node_modules/.package-lock.json ## Drive the console in Chromium
	COPYDESK=$(abspath $(BIN))/copydesk node_modules/.bin/playwright test --config tests/browser $(ARGS)

lint-console: node_modules/.package-lock.json ## Check the console's style and types
	node_modules/.bin/biome ci --error-on-warnings
	node_modules/.bin/tsc

screenshot: $(VENV)/.run node_modules/.package-lock.json ## Make the README's picture of the console
	COPYDESK=$(abspath $(BIN))/copydesk node tests/browser/screenshot.js

lint: $(VENV)/.dev ## Check style, types and the layers
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy layers/core/copydesk functions cli scripts benchmarks
	$(BIN)/lint-imports --no-cache --no-logo

format: $(VENV)/.dev ## Format the code and sort its imports
	$(BIN)/ruff check --select I --fix .
	$(BIN)/ruff format .

openapi: $(VENV)/.dev ## Write the OpenAPI file and the indexes of routes, after a route has changed
	$(BIN)/python -m scripts.openapi

bench: $(VENV)/.dev ## Measure speed, memory and cost on the emulator
	$(BIN)/python -m benchmarks $(ARGS)

lock: .venv-lock/bin/uv ## Bring the lock files up to date with pyproject.toml. ARGS=--upgrade takes newer versions
	$(LOCK) --universal --python-version 3.11 pyproject.toml --group dev -o requirements/dev.txt
	$(LOCK) --universal --python-version 3.11 pyproject.toml --group build -c requirements/dev.txt -o requirements/run.txt
	$(LOCK) --universal --python-version 3.11 --group sam -o requirements/sam.txt
	$(LOCK) --python-platform x86_64-manylinux_2_34 --python-version 3.13 layers/core/requirements.in \
		-c requirements/dev.txt -o layers/core/requirements.txt

$(BIN)/python .venv-sam/bin/python .venv-lock/bin/python:
	$(if $(PYTHON),,$(error Copydesk needs Python 3.11 or later: install it, or name it with PYTHON=))
	$(PYTHON) -m venv $(@:/bin/python=)

$(VENV)/.run: requirements/run.txt pyproject.toml | $(BIN)/python
	@echo "Installing Copydesk into $(VENV) ..."
	@$(BIN)/python $(INSTALL) --require-hashes --no-deps -r requirements/run.txt
	@$(BIN)/python $(INSTALL) --no-deps --no-build-isolation --editable .
	@touch $@

$(VENV)/.dev: requirements/dev.txt $(VENV)/.run
	@echo "Installing the test tools into $(VENV) ..."
	@$(BIN)/python $(INSTALL) --require-hashes --no-deps -r requirements/dev.txt
	@touch $@

.venv-sam/.sam: requirements/sam.txt | .venv-sam/bin/python
	@echo "Installing the SAM CLI into .venv-sam ..."
	@.venv-sam/bin/python $(INSTALL) --require-hashes --no-deps -r requirements/sam.txt
	@touch $@

node_modules/.package-lock.json: package-lock.json
	npm ci --ignore-scripts

.venv-lock/bin/uv: | .venv-lock/bin/python
	.venv-lock/bin/python $(INSTALL) uv
