# Every target sets up what it needs in .venv. Python 3.11 or later and Rust must be installed.

PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
RUST_SOURCES := Cargo.toml Cargo.lock $(shell find rust -name '*.rs' -o -name Cargo.toml)

export VIRTUAL_ENV := $(CURDIR)/.venv
export PYO3_PYTHON := $(BIN)/python
export PATH := $(BIN):$(PATH):$(HOME)/.cargo/bin

.PHONY: run test lint test-rust test-python test-ipasir test-aarch64 test-windows test-macos bench-setup wheel ipasir clean

run: .venv/built  ## Solve a bundled example.
	$(BIN)/satcore solve examples/petersen.cnf; test $$? -eq 10

test: lint test-rust test-python test-ipasir  ## Run every test and check.

lint: .venv/built .venv/tools
	cargo fmt --all --check
	cargo clippy --workspace --all-targets -- -D warnings
	RUSTDOCFLAGS="-D warnings" cargo doc --no-deps
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest satcore._core

# The examples and the fuzzers' inputs are tiny, so their copy of the engine is not optimised.
UNOPTIMISED := --config profile.test.package.satcore.opt-level=0
IPASIR_TEST := -std=c99 -Wall -Wextra -Werror -Irust/ipasir -o target/debug/ipasir-test rust/ipasir/tests/test.c

test-rust:
	cargo test --lib
	cargo test --doc $(UNOPTIMISED)
	cargo test -p satcore-fuzz --lib $(UNOPTIMISED)

# The last case of the test has the library complain of a bad literal.
test-ipasir: test-rust
	cargo build -p satcore-ipasir --profile test $(UNOPTIMISED)
	$(CC) $(IPASIR_TEST) target/debug/libipasirsatcore.a -lpthread -ldl -lm && target/debug/ipasir-test
	$(CC) $(IPASIR_TEST) -Ltarget/debug -lipasirsatcore -Wl,-rpath,$(CURDIR)/target/debug && target/debug/ipasir-test

test-python: .venv/built .venv/tools
	$(BIN)/pytest -q -n 2

test-aarch64 test-windows test-macos: .venv/ready  ## Try another platform; see docs/testing.md.
	.ci/platform $(@:test-%=%) $(TESTS)

bench-setup: .venv/built  ## Install the solvers that the scripts in benches/ compare with.
	$(BIN)/pip install -q --group bench

wheel: .venv/ready  ## Build an abi3 wheel and the sdist in dist/.
	$(BIN)/maturin build --release --sdist --out dist

ipasir:  ## Build the C library, static and shared, with its header, in dist/ipasir/.
	cargo build --release -p satcore-ipasir
	mkdir -p dist/ipasir
	cp rust/ipasir/ipasir.h $$(ls target/release/libipasirsatcore.* | grep -v '\.d$$') dist/ipasir

clean:
	rm -rf .venv target dist python/satcore/_core.*.so

# pip reads dependency groups from 25.1 on.
.venv/ready: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q "pip>=25.1" "maturin>=1.9.4,<2"
	touch $@

.venv/built: .venv/ready $(RUST_SOURCES)
	$(BIN)/maturin develop --release
	touch $@

# After the build, so that two installers never work on .venv at once.
.venv/tools: .venv/ready | .venv/built
	$(BIN)/pip install -q --group dev
	touch $@
