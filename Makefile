# Uses the installed Z3 if a program can be linked with it, and otherwise the library in a wheel, under target/.
# `make Z3=wheel ...` takes the wheel in any case.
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

.PHONY: run test build lint metatheory test-tools bench bench-playground playground serve wheel

run: build
	cargo run --release --locked --quiet -- check examples

test: $(LIBRARY)
	cargo test --locked

build: $(LIBRARY)
	cargo build --release --locked

lint: $(LIBRARY) node_modules
	cargo fmt --all --check
	cargo clippy --locked --workspace --all-targets -- -D warnings
	cd tests/fuzz && cargo fmt --check && cargo clippy --locked --target-dir ../../target -- -D warnings
	cargo run --locked --quiet -- fmt --check examples exercises tests/mistakes docs tests/benches src
	npx prettier --check 'playground/**/*.{ts,js}' 'tests/tools/**/*.js' 'tests/benches/*.js'
	npx eslint . && npx tsc && npx tsc -p playground && npx tsc -p playground/src/workers
	ruff check packaging tests && mypy --strict tests/benches packaging tests/faults
	actionlint
	shellcheck .ci/run metatheory/check.sh playground/*.sh tests/tools/*.sh docs/teaching/gradescope/*
	luacheck --globals vim -- editors/*.lua tests/tools/*.lua

# Needs Coq.
metatheory:
	metatheory/check.sh

# Needs the programs that .ci/run installs.
test-tools: playground wheel
	tests/tools/run.sh

bench: build
	python3 tests/benches/ratios.py target/release/hoarex $(PAIRS) $(ROWS)

bench-playground: playground
	node tests/benches/playground.js target/playground

playground: node_modules
	playground/compile.sh --profile playground --locked
	rm -rf target/playground
	node playground/build.js target/wasm/wasm32-unknown-unknown/playground/hoarex_wasm.wasm target/playground

PORT ?= 8000
serve: playground
	node playground/serve.js target/playground $(PORT)

wheel:
	python3 packaging/build_wheel.py

node_modules: package.json
	npm install --no-audit --no-fund --no-package-lock && touch $@

$(WHEEL)/z3/lib:
	@python3 -m pip --version >/dev/null || { echo 'Install Z3 (see README.md), or Python 3 with pip to fetch it.'; exit 1; }
	rm -rf $(WHEEL) $(WHEEL).part
	PIP_ROOT_USER_ACTION=ignore python3 -m pip install --quiet --no-deps --only-binary :all: --target $(WHEEL).part z3-solver==$(WHEEL_VERSION).0
	mv $(WHEEL).part $(WHEEL)
