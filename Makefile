# make serve            build the book, and serve it on this machine
# make test             run every check
# make test-package     run the linters, and the tests that need no built book
# make book             build the book into _build/html
# make page PAGE=power  the same, but run the cells of that one page only
# make pdf              build the book, and print it as _build/markov-lessons.pdf
# make lab              open the chapters in JupyterLab

PYTHON ?= python3
OUT ?= .
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)
# The matrices are small, and the tests' two workers would fight over BLAS threads.
export OPENBLAS_NUM_THREADS ?= 1

BUILD = "$(BIN)/jupyter-book" build . --path-output "$(OUT)" --warningiserror --keep-going

SITE_TESTS = tests/browser tests/site tests/release

.PHONY: serve test test-package book page pdf lab lint browser

serve: book
	@"$(BIN)/python" -m markov_lessons.site.serving "$(OUT)/_build/html"

# The build keeps only one core busy, so the checks that do not need it run beside it.
test: .venv/installed
	$(MAKE) --jobs 2 book test-package
	MARKOV_LESSONS_SITE="$(OUT)/_build/html" "$(BIN)/pytest" --numprocesses 2 --dist loadgroup $(SITE_TESTS)

test-package: lint browser
	"$(BIN)/pytest" --quiet $(addprefix --ignore ,$(SITE_TESTS))

# Sphinx warns only of the pages that it reads, so a failed build must not be remembered.
book: .venv/installed
	$(BUILD) || { rm -rf "$(OUT)/_build/.doctrees"; exit 1; }

page: .venv/installed
	@test -n "$(PAGE)" || { echo "Name the page, as in: make page PAGE=power"; exit 1; }
	MARKOV_LESSONS_PAGE="$(PAGE)" $(BUILD) --quiet

pdf: book
	"$(BIN)/python" -m markov_lessons.site.printing "$(OUT)/_build/html" "$(OUT)/_build/markov-lessons.pdf"

lab: .venv/installed
	@test -d notebooks || "$(BIN)/markov-lessons" notebooks notebooks
	"$(BIN)/jupyter" lab notebooks

lint: .venv/installed node_modules/.package-lock.json
	"$(BIN)/ruff" check
	"$(BIN)/ruff" format --check
	"$(BIN)/mypy"
	npx --no-install biome check --error-on-warnings

browser: .venv/installed
	@"$(BIN)/python" tests/browser/chromium.py

.venv/installed: requirements.txt pyproject.toml
	@python=$$(test -x .venv/bin/pip && echo .venv/bin/python || echo "$(PYTHON)"); \
	  "$$python" -c 'import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 14))' || \
	  { echo "The pinned libraries need Python 3.11 to 3.14, and $$python is $$("$$python" -V)."; \
	    echo "Name another, as in: rm -rf .venv && make PYTHON=python3.14"; exit 1; }
	@test -x .venv/bin/pip || $(PYTHON) -m venv .venv || \
	  { echo "Python cannot make a virtual environment. On Debian: sudo apt install python3-venv"; exit 1; }
	"$(BIN)/python" -m pip install --quiet --disable-pip-version-check --requirement requirements.txt
	@touch $@

node_modules/.package-lock.json: package-lock.json
	@command -v npm > /dev/null || \
	  { echo "The tests need npm: sudo apt install npm, or brew install node"; exit 1; }
	npm ci --no-audit --no-fund
