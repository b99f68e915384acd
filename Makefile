BIN := .venv/bin

.PHONY: demo install test lint lock

demo: install  ## Install, then run the heated room
	$(BIN)/hygrothermal run scenarios/room.toml

install: .venv/installed  ## Install into .venv

.venv/installed: pyproject.toml requirements.lock install.sh
	./install.sh
	touch $@

test: install  ## Run the tests
	$(BIN)/pytest -n 2 --dist loadgroup

lint: install  ## Check style, types and the layers
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

lock: install  ## Renew requirements.lock after a change to the dependencies
	$(BIN)/uv pip compile --quiet --no-header --no-annotate --extra dev --python-version 3.12 \
		--universal pyproject.toml --output-file requirements.lock
