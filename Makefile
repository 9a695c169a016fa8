# `make help` lists the targets.

EXAMPLE := examples/payment.ga
GASSERT := cargo run --quiet --locked -p gassert --

PYTHON ?= python3
export PYTHONDONTWRITEBYTECODE := 1

# Where the system has no Z3 and none is named, a prebuilt one is fetched into .tools/.
ifeq ($(Z3_LIBRARY_PATH_OVERRIDE)$(shell pkg-config --atleast-version=4.8.12 z3 2> /dev/null && echo found),)
FETCHED_Z3 := $(CURDIR)/.tools/z3/z3/lib
export Z3_LIBRARY_PATH_OVERRIDE := $(FETCHED_Z3)
export Z3_NO_PKG_CONFIG := 1
export CXXSTDLIB :=
export LD_LIBRARY_PATH := $(FETCHED_Z3)$(if $(LD_LIBRARY_PATH),:$(LD_LIBRARY_PATH))
# macOS drops this variable when a shell starts, so it goes on the command.
WITH_Z3 := DYLD_LIBRARY_PATH="$(FETCHED_Z3)"
endif
INSTALLED_Z3 := $(or $(CARGO_INSTALL_ROOT),$(CARGO_HOME),$(HOME)/.cargo)/libexec/gassert

.DEFAULT_GOAL := build
.PHONY: build run test install dist lint lint-rust bench z3 help
.PHONY: test-parsers test-generated test-z3-5 test-install test-packages

build: z3 ## Build target/release/gassert
	cargo build --release --locked -p gassert

# The example is broken on purpose, so `check` must exit with 1.
run: z3 ## Check and amend an example, without changing it
	cargo build --locked -p gassert
	$(GASSERT) check $(EXAMPLE); test $$? -eq 1
	$(GASSERT) fix $(EXAMPLE)

test: z3 ## Run the Rust tests
	$(WITH_Z3) cargo test --workspace --locked

install: z3 ## Install gassert into Cargo's bin folder
	cargo install --locked --force --path crates/gassert
	rm -f "$(INSTALLED_Z3)"/libz3.*
ifdef FETCHED_Z3
	mkdir -p "$(INSTALLED_Z3)"
	cp "$(FETCHED_Z3)"/libz3.$(if $(filter Darwin,$(shell uname)),dylib,so) packaging/LICENSE-Z3 "$(INSTALLED_Z3)"
endif

dist: ## Build a wheel, a .tar.gz and a .vsix with Z3 inside, in dist/
	$(PYTHON) packaging/dist.py

lint: lint-rust lint-editors ## Check the formatting and run the linters

lint-rust: z3
	cargo fmt --all --check
	cargo clippy --workspace --all-targets --locked -- -D warnings
	cargo clippy --workspace --test built --locked -- -D warnings

test-parsers: ## Check that the generated parsers are current, and run their corpus tests
	scripts/test-parsers.sh

test-generated: z3 node-modules ## Build generated endpoints, compare them with the monitor, run the example
	$(WITH_Z3) cargo test --workspace --locked --test built -- --nocapture
	PATH="$(EDITORS_BIN):$$PATH" CARGO_TARGET_DIR="$(CURDIR)/target/generated/target" examples/endpoints/run.sh

test-z3-5: z3 ## Run the cases on Z3 5
	scripts/test-z3-5.sh

test-install: z3 dist vscode-tools ## Try the packages as a new user, then `cargo install`
	$(PYTHON) packaging/test_packages.py dist
	scripts/test-cargo-install.sh

test-packages: editor-server vscode-tools ## Try the packages, made of the dev build to save time
	$(PYTHON) packaging/dist.py --program "$(EDITORS_BIN)/gassert" --out target/packages
	$(PYTHON) packaging/test_packages.py target/packages

bench: z3 ## Run the benchmark
	@command -v z3 > /dev/null || $(PYTHON) packaging/tools.py z3
	PATH="$$PATH:$(CURDIR)/.tools/z3/bin" $(WITH_Z3) cargo bench --workspace --locked --no-fail-fast --bench '*'

z3: ## Fetch the Z3 library into .tools/ if the system has none
ifdef FETCHED_Z3
	@$(PYTHON) packaging/tools.py z3
endif

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / { printf "%-16s%s\n", $$1, $$2 }' $(MAKEFILE_LIST)

-include editors/editors.mk
