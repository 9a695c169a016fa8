# `make help` lists the targets.

EXAMPLE := examples/payment.ga
GASSERT := cargo run --quiet --locked -p gassert --

.DEFAULT_GOAL := build
.PHONY: build run test install lint lint-rust test-parsers test-z3-5 test-install bench z3 help

build: z3 ## Build target/release/gassert
	cargo build --release --locked -p gassert

# The example is broken on purpose, so `check` must exit with 1.
run: z3 ## Check and amend an example, without changing it
	cargo build --locked -p gassert
	$(GASSERT) check $(EXAMPLE); test $$? -eq 1
	$(GASSERT) fix $(EXAMPLE)

test: z3 ## Run the Rust tests
	cargo test --workspace --locked

install: z3 ## Install gassert into Cargo's bin folder
	cargo install --locked --force --path crates/gassert

lint: lint-rust lint-editors ## Check the formatting and run the linters

lint-rust: z3
	cargo fmt --all --check
	cargo clippy --workspace --all-targets --locked -- -D warnings

test-parsers: ## Check that the generated parsers are current, and run their corpus tests
	scripts/test-parsers.sh

test-z3-5: z3 ## Run the cases on Z3 5
	scripts/test-z3-5.sh

test-install: z3 ## Install from Git and from the packaged crates, and try both
	scripts/test-install.sh

bench: z3 ## Run the benchmark
	@scripts/install-z3.sh program
	cargo bench --workspace --locked --no-fail-fast --bench '*'

z3: ## Install the Z3 library if it is missing
	@scripts/install-z3.sh library

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / { printf "%-16s%s\n", $$1, $$2 }' $(MAKEFILE_LIST)

-include editors/editors.mk
