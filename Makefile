# `make help` lists the targets, from the lines that start with ##.
CFLAGS ?= -Wall -Wextra -Wpedantic -O2
CARGO ?= cargo
NM ?= nm
OBJCOPY ?= objcopy
BUILD = build
# Where the programs of CSE 13S are built.
TOP = .

PREFIX ?= /usr/local
prefix = $(PREFIX)
exec_prefix = $(prefix)
bindir = $(exec_prefix)/bin
libdir = $(exec_prefix)/lib
includedir = $(prefix)/include
datarootdir = $(prefix)/share
docdir = $(datarootdir)/doc/libhuffman
mandir = $(datarootdir)/man
man1dir = $(mandir)/man1

# The semicolon makes an old make use a shell, which has `command`.
ifeq ($(origin CC),default)
CC := $(if $(shell command -v clang;),clang,cc)
ifeq ($(CC),cc)
$(info clang is not installed, so cc compiles the C.)
endif
endif

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
MAJOR := $(firstword $(subst ., ,$(VERSION)))
# cargo cannot use make's job server, and warns if it hears of one. CFLAGS is for the drivers alone.
CARGO_ENVIRONMENT = MAKEFLAGS= CC='$(CC)' CFLAGS=
RUN_CARGO = $(CARGO_ENVIRONMENT) $(CARGO)
ARTIFACT = $(CARGO_ENVIRONMENT) CARGO='$(CARGO)' sh package/artifact.sh
CAN_PRELINK := $(shell $(LD) --help 2>&1 | grep -q -e --force-group-allocation && \
    $(OBJCOPY) --help 2>&1 | grep -q -e --weaken-symbols && echo yes)

HEADERS := $(wildcard include/*.h include/*/*.h)
RUST := Cargo.toml Cargo.lock build.rs $(shell find src -name '*.rs')
COMMON := $(patsubst %.c,$(BUILD)/%.o,$(wildcard drivers/common/*.c))
PROGRAMS := $(shell awk '/^[a-z]/ { print $$1 }' package/programs.txt)
TOP_NAMES := $(filter $(notdir $(PROGRAMS)),$(PROGRAMS))
TOP_PROGRAMS := $(addprefix $(TOP)/,$(TOP_NAMES))
COURSE_PROGRAMS := $(addprefix $(BUILD)/,$(filter-out $(TOP_NAMES),$(PROGRAMS)))
LIBRARY_NAMES := $(if $(CAN_PRELINK),$(sort $(shell awk '/^[a-z]/ { print $$2 }' package/editions.txt)),huffman)
LIBRARIES := $(foreach name,$(LIBRARY_NAMES),$(BUILD)/lib$(name).a $(BUILD)/lib$(name).so)

.PHONY: all help demo diagnose install uninstall dist release test check test-large bench \
    bench-diagnose accuracy fuzz lint lint-python format headers clean products quick-library quick-diagnose
.DELETE_ON_ERROR:

PRODUCTS := $(LIBRARIES) $(TOP_PROGRAMS) $(COURSE_PROGRAMS)
DIAGNOSE := $(if $(filter Linux,$(shell uname -s)),$(BUILD)/huffman-diagnose)

## all        Build the libraries and the programs. This is the default.
all: products $(DIAGNOSE)
products: $(PRODUCTS)

## help       Show this list.
help:
	@sed -n 's/^## //p' Makefile

# One run makes both libraries, and a pattern rule is how every GNU make says that.
ifdef CAN_PRELINK
# With an rlib among the crate types, cargo would turn link-time optimisation off.
LIBRARY_COMMAND = rustc
LIBRARY_ARGUMENTS = --release --package huffman --lib --crate-type staticlib -- --cfg prelinked
$(BUILD)/engine.a: $(RUST)
	@mkdir -p $(@D)
	@$(ARTIFACT) 'libhuffman\.a' $@ $(LIBRARY_COMMAND) $(LIBRARY_ARGUMENTS)

$(BUILD)/lib%.a $(BUILD)/lib%.so: $(BUILD)/engine.a $(HEADERS) $(addprefix package/,link.sh exports.sh editions.txt)
	@sh package/link.sh $(BUILD) $* $(MAJOR) '$(LD)' '$(NM)' '$(OBJCOPY)' '$(AR)' \
	    $(CC) $(filter-out -static -static-pie -pie -no-pie,$(LDFLAGS))
else
LIBRARY_COMMAND = build
LIBRARY_ARGUMENTS = --release --package huffman --lib
$(BUILD)/lib%.a $(BUILD)/lib%.so: $(RUST)
	@echo "GNU ld or objcopy is missing, so these are rustc's own libraries: your modules cannot" \
	    "replace ours, huffman-diagnose will not work, the hc and 23T3 libraries are not built," \
	    "and the archive is larger and exports Rust's runtime."
	@test $* = huffman && mkdir -p $(@D) && rm -f $(BUILD)/huffman.o
	@$(ARTIFACT) 'libhuffman\.a' $(BUILD)/libhuffman.a $(LIBRARY_COMMAND) $(LIBRARY_ARGUMENTS)
	@$(ARTIFACT) 'libhuffman\.[sd][oy][lib]*' $(BUILD)/libhuffman.so $(LIBRARY_COMMAND) $(LIBRARY_ARGUMENTS)
	@ln -sf libhuffman.so $(BUILD)/libhuffman.so.$(MAJOR)
endif

$(BUILD)/drivers/%.o: drivers/%.c $(HEADERS) $(wildcard drivers/*/*.h)
	@mkdir -p $(@D)
	$(CC) $(CPPFLAGS) $(CFLAGS) -Iinclude -Idrivers -c $< -o $@

# A C library older than glibc 2.34 keeps threads and dlsym apart.
LINK = $(CC) $(CFLAGS) $(LDFLAGS) $^ $(LDLIBS) -pthread -ldl -o $@

$(TOP)/entropy: override LDLIBS += -lm
$(TOP_PROGRAMS): $(filter-out ./,$(TOP)/)%: $(BUILD)/drivers/%.o $(COMMON) $(BUILD)/libhuffman.a
	$(LINK)

$(COURSE_PROGRAMS): $(BUILD)/%: $(BUILD)/drivers/%.o $(COMMON) $(BUILD)/libhuffman.a
	@mkdir -p $(@D)
	$(LINK)

# huffman-diagnose, its tests and its benchmarks all get these, so that cargo compiles no dependency twice.
DIAGNOSE_ENVIRONMENT = HUFFMAN_LIBRARIES="$(if $(CAN_PRELINK),$$(cd $(BUILD) && pwd))"
DIAGNOSE_OPTIONS = --profile tool --package huffman-diagnose

# The libraries, the headers and the courses are packed into it.
$(BUILD)/huffman-diagnose: $(filter %.so,$(LIBRARIES)) $(HEADERS) \
    $(shell find diagnose c_tests/textbook -type f ! -path 'diagnose/tests/*' ! -path 'diagnose/benches/*')
	$(DIAGNOSE_ENVIRONMENT) $(ARTIFACT) huffman-diagnose $@ build $(DIAGNOSE_OPTIONS)

## demo       Round-trip a file through ./encode and ./decode.
demo: $(PRODUCTS)
	./encode -v -i README.md -o $(BUILD)/README.md.huff
	./decode -i $(BUILD)/README.md.huff -o $(BUILD)/README.md.out
	cmp README.md $(BUILD)/README.md.out
	@echo "README.md came back unchanged."

# Paths reach the scripts through the environment, so no character in one means anything.
INSTALL_FOLDERS := DESTDIR prefix bindir libdir includedir man1dir docdir
export $(INSTALL_FOLDERS)
unexport DIR

## diagnose   Say what is wrong with the coursework in DIR=path.
# Only bash expands the ~ of DIR=~/path.
diagnose: $(BUILD)/huffman-diagnose
	@case $$DIAGNOSE_DIR in \
	    '') echo "name the folder: make diagnose DIR=path" >&2; exit 2 ;; \
	    '~' | '~/'*) DIAGNOSE_DIR=$$HOME$${DIAGNOSE_DIR#?} ;; \
	esac; CC='$(CC)' exec $< -- "$$DIAGNOSE_DIR"
diagnose: export DIAGNOSE_DIR := $(value DIR)

## install    Install below PREFIX, or GNU's prefix, bindir, libdir and so on, and DESTDIR.
## uninstall  Remove the same files.
install: all
install uninstall:
	sh package/install.sh $@ $(VERSION) $(BUILD) $(TOP)

DIST = libhuffman-$(VERSION)-$(shell uname -s | tr A-Z a-z)-$(shell uname -m)

## dist       Pack the installed tree, for machines like this one.
dist: all
	rm -rf $(BUILD)/$(DIST)
	env $(INSTALL_FOLDERS:%=%=) prefix=$(BUILD)/$(DIST) sh package/install.sh stage $(VERSION) $(BUILD) $(TOP)
	ln -s $(addprefix share/doc/libhuffman/,README.md docs diagnose) $(BUILD)/$(DIST)
	tar -C $(BUILD) $(if $(DIAGNOSE),--owner=0 --group=0) -czf $(BUILD)/$(DIST).tar.gz $(DIST)

## release    Pack it for x86-64 and AArch64 with glibc 2.17. This downloads cross tools.
release:
	sh package/release.sh $(BUILD) $(VERSION) x86_64 aarch64

LIBRARY_OPTIONS = --locked --profile tool --package huffman --no-default-features
TEST_LIBRARY = $(RUN_CARGO) test $(LIBRARY_OPTIONS)
TEST_DIAGNOSE = $(DIAGNOSE_ENVIRONMENT) $(RUN_CARGO) test --locked $(DIAGNOSE_OPTIONS)
# The unit tests need a build of the crate of their own. Optimising it would take longer than they run.
UNIT_TESTS = --lib --config profile.tool.package.huffman-diagnose.opt-level=0

## test       Run the tests that need no other tools, or those with ONLY=word in their names.
check: test
# Compiling leaves a CPU idle now and then, so one crate's tests run while the other is built.
test: products
	@$(MAKE) --no-print-directory -j2 quick-library $(if $(DIAGNOSE),quick-diagnose)

# These tests can keep any CPU busy, so they give way to the other crate's steps, which wait for each other.
quick-library:
	$(CARGO_ENVIRONMENT) nice $(CARGO) test $(LIBRARY_OPTIONS) -- $(ONLY)
ifdef HUFFMAN_SAMPLES
	$(TEST_LIBRARY) -- --ignored samples::$(ONLY)
endif

quick-diagnose: $(DIAGNOSE)
	$(TEST_DIAGNOSE) $(UNIT_TESTS) -- $(ONLY)
	$(TEST_DIAGNOSE) --test '*' -- $(ONLY)

# Each of these runs the module of tests/suite with its name. docs/testing.md says what each needs.
## test-NAME  Run tests that need more. docs/testing.md lists them.
EXTRA_TESTS := $(addprefix test-,checkers compilers install manual platforms promises tools users)
.PHONY: $(EXTRA_TESTS) test-diagnose
$(EXTRA_TESTS) test-large: test-%: all
	$(TEST_LIBRARY) -- --ignored $(if $(filter large,$*),--nocapture --test-threads=1) $*::

test-diagnose: all
	$(TEST_DIAGNOSE) --test '*' --no-fail-fast -- --ignored $(ONLY)

# The plain coder and the plain calls are the coursework of the tests, at the same -O2.
PLAIN := $(wildcard c_tests/coursework/cse13s/*.c)
BENCH_PROGRAMS := $(addprefix $(BUILD)/bench/,plain-encode plain-decode plain-calls our-calls)
$(BUILD)/bench/plain-encode $(BUILD)/bench/plain-decode: $(BUILD)/bench/plain-%: c_tests/textbook/%.c $(PLAIN)
$(BUILD)/bench/plain-calls: benches/calls.c $(PLAIN)
$(BUILD)/bench/our-calls: benches/calls.c
$(BENCH_PROGRAMS): $(BUILD)/libhuffman.a
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -Iinclude -Ic_tests/coursework $(filter %.c,$^) $(BUILD)/libhuffman.a -pthread -ldl -o $@

BENCH_DIAGNOSE = $(DIAGNOSE_ENVIRONMENT) $(RUN_CARGO) bench --locked $(DIAGNOSE_OPTIONS)
BENCH_WAITS = $(BENCH_DIAGNOSE) --bench waits -- $(abspath $(DIAGNOSE) $(FOLDERS))

## bench      Compare the speed with that of other coders, on FILES="a b" if given, and time huffman-diagnose.
bench: all $(BENCH_PROGRAMS)
	$(RUN_CARGO) bench --locked --package huffman --features bench-peers --bench compare -- $(ONLY:%=--only=%) $(FILES)
	$(if $(ONLY)$(FILES),,$(if $(DIAGNOSE),$(BENCH_WAITS)))

## bench-diagnose  Time only huffman-diagnose, on our folders and on FOLDERS="a b".
bench-diagnose: $(BUILD)/huffman-diagnose
	$(BENCH_WAITS)

SEED = 1
MISTAKES = 200

## accuracy   Plant MISTAKES mistakes, chosen by SEED, and count how many huffman-diagnose places.
accuracy: $(BUILD)/huffman-diagnose
	$(BENCH_DIAGNOSE) --bench accuracy -- $(SEED) $(MISTAKES)

# RUSTC_BOOTSTRAP lets stable Rust build with AddressSanitizer.
FUZZ_SECONDS = 300
FUZZ = RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR=$(BUILD)/fuzz $(RUN_CARGO) fuzz
FUZZERS := $(patsubst tests/fuzz/targets/%.rs,fuzz-%,$(wildcard tests/fuzz/targets/*.rs))
.PHONY: build-fuzzers $(FUZZERS)

## fuzz       Run each fuzzer for FUZZ_SECONDS.
fuzz: $(FUZZERS)

build-fuzzers: all
	@$(CARGO) fuzz --version >/dev/null 2>&1 || { echo "make fuzz needs: cargo install cargo-fuzz"; exit 1; }
	$(FUZZ) build --fuzz-dir tests/fuzz
	sh tests/fuzz/seed.sh $(BUILD)/fuzz/corpus

$(FUZZERS): fuzz-%: build-fuzzers
	$(FUZZ) run --fuzz-dir tests/fuzz $* $(BUILD)/fuzz/corpus/$* -- -max_total_time=$(FUZZ_SECONDS) -timeout=10

# The library's own build generates the headers, so after `make` nothing is compiled again.
BUILD_LIBRARY = $(RUN_CARGO) $(LIBRARY_COMMAND) --locked
HEADER_FOLDER = include

## headers    Regenerate include/.
headers:
	$(BUILD_LIBRARY) $(LIBRARY_ARGUMENTS)
	cp -R "$$($(BUILD_LIBRARY) --quiet --message-format=json $(LIBRARY_ARGUMENTS) | \
	    sed -n 's/.*"out_dir":"\([^"]*huffman-[0-9a-f]*.out\)".*/\1/p')/include/." '$(HEADER_FOLDER)'

C_FILES = $(shell find drivers c_tests benches diagnose -name '*.[ch]')

## format     Format the Rust and the C.
format:
	$(RUN_CARGO) fmt
	$(RUN_CARGO) fmt --manifest-path tests/fuzz/Cargo.toml
	clang-format -i $(C_FILES)

## lint       Run the linters.
lint:
	$(RUN_CARGO) fmt --check
	$(RUN_CARGO) clippy --locked --all-targets --features huffman/bench-peers -- -D warnings
	$(RUN_CARGO) fmt --manifest-path tests/fuzz/Cargo.toml --check
	$(RUN_CARGO) clippy --locked --manifest-path tests/fuzz/Cargo.toml --target-dir target -- -D warnings
	clang-format --dry-run --Werror $(C_FILES)
	scan-build --status-bugs --use-cc=clang -o $(BUILD)/scan-build sh c_tests/compile_all.sh $(CFLAGS) -Werror
	shellcheck .ci/run $(wildcard diagnose/package/*) $(shell find package c_tests tests -name '*.sh')

## lint-python  Run ruff and mypy on the Python. This downloads them.
lint-python:
	test -d $(BUILD)/python/mypy || python3 -m pip install --quiet --disable-pip-version-check \
	    --only-binary :all: --target $(BUILD)/python 'ruff==0.14.*' 'mypy==1.18.*'
	$(BUILD)/python/bin/ruff check --no-cache benches
	PYTHONPATH=$(BUILD)/python python3 -m mypy --strict --cache-dir $(BUILD)/python/cache benches/*.py

## clean      Remove all that was built.
clean:
	rm -rf $(BUILD) target $(TOP_PROGRAMS)
