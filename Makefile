# Uses the installed Z3 if a program can be linked with it. Otherwise it fetches Z3's Python wheel
# into target/, and uses the library in that wheel. `make Z3=wheel ...` always takes the wheel.
WHEEL_VERSION := 5.5.0
WHEEL := target/z3-$(WHEEL_VERSION)
Z3 ?= $(shell mkdir -p target && echo 'int main(void) { return 0; }' \
	| $(CC) -x c - -o target/z3-probe $$(pkg-config --libs z3 2>/dev/null || echo -lz3) 2>/dev/null \
	&& echo installed || echo wheel)

ifeq ($(Z3),wheel)
LIBRARY := $(WHEEL)/z3/lib
export Z3_NO_PKG_CONFIG := 1
export Z3_LIBRARY_PATH_OVERRIDE := $(CURDIR)/$(LIBRARY)
export Z3_SYS_Z3_VERSION := $(WHEEL_VERSION)
endif

.PHONY: run test build lint lint-scripts metatheory test-tools
.PHONY: bench bench-playground playground serve wheel

run: build
	cargo run --release --locked --quiet -- check examples

test: $(LIBRARY)
	cargo test --locked

build: $(LIBRARY)
	cargo build --release --locked

lint: $(LIBRARY) lint-scripts
	cargo fmt --all --check
	cargo clippy --locked --workspace --all-targets -- -D warnings
	cd tests/fuzz && cargo fmt --check
	cd tests/fuzz && cargo clippy --locked --target-dir ../../target -- -D warnings
	cargo run --locked --quiet -- fmt --check examples exercises tests/mistakes docs tests/benches src

EXTENSION := packaging/editors/vscode
NPM_BIN := playground/node_modules/.bin
RUFF_OPTIONS := --config packaging/pyproject.toml --no-cache packaging tests

lint-scripts: playground/node_modules $(EXTENSION)/node_modules
	$(NPM_BIN)/prettier --config playground/package.json --check \
		'{packaging,playground,src,tests}/**/*.{js,ts}'
	$(NPM_BIN)/eslint --config playground/eslint.config.js packaging playground src tests
	$(NPM_BIN)/tsc -p playground
	$(NPM_BIN)/tsc -p playground/src/workers
	$(NPM_BIN)/tsc -p playground/tsconfig.scripts.json
	ruff check $(RUFF_OPTIONS)
	ruff format --check $(RUFF_OPTIONS)
	mypy --strict --cache-dir target/mypy tests/benches packaging tests/faults
	actionlint
	shellcheck .ci/run metatheory/check.sh playground/*.sh tests/tools/*.sh docs/teaching/gradescope/*
	luacheck --globals vim --max-line-length 100 -- packaging/editors/*.lua tests/tools/*.lua

# Needs Coq.
metatheory:
	metatheory/check.sh

# Needs the programs that .ci/run installs.
test-tools: playground wheel tests/tools/node_modules $(EXTENSION)/node_modules
	tests/tools/run.sh

bench: build
	python3 tests/benches/ratios.py target/release/hoarex $(PAIRS) $(ROWS)

bench-playground: playground tests/tools/node_modules
	node tests/benches/playground.js target/playground

playground: playground/node_modules
	playground/compile.sh --profile playground --locked
	rm -rf target/playground
	node playground/build.js target/wasm/wasm32-unknown-unknown/playground/hoarex_wasm.wasm \
		target/playground

PORT ?= 8000
serve: playground
	node playground/serve.js target/playground $(PORT)

wheel:
	python3 packaging/build_wheel.py

%/node_modules: %/package.json %/package-lock.json
	cd $* && npm ci --no-audit --no-fund
	touch $@

$(WHEEL)/z3/lib:
	@python3 -m pip --version >/dev/null \
		|| { echo 'Install Z3 (see README.md), or Python 3 with pip to fetch it.'; exit 1; }
	rm -rf $(WHEEL) $(WHEEL).part
	PIP_ROOT_USER_ACTION=ignore python3 -m pip install --quiet --no-deps --only-binary :all: \
		--target $(WHEEL).part z3-solver==$(WHEEL_VERSION).0
	mv $(WHEEL).part $(WHEEL)
