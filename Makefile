CC = clang
CFLAGS = -Wall -Wextra -Werror -Wpedantic -O2
CARGO = cargo
OBJCOPY = objcopy
PREFIX = /usr/local
BUILD = build

ifeq ($(origin CC),file)
ifeq ($(shell command -v $(CC)),)
$(info clang is not installed, so cc compiles the C.)
CC = cc
endif
endif

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
SONAME := libhuffman.so.$(firstword $(subst ., ,$(VERSION)))
# cargo cannot use make's job server, and warns if it hears of one.
RUN_CARGO = MAKEFLAGS= CC='$(CC)' $(CARGO)

HEADERS := $(wildcard include/*.h include/*/*.h)
RUST := Cargo.toml Cargo.lock build.rs $(shell find src -name '*.rs')
COMMON := $(patsubst %.c,$(BUILD)/%.o,$(wildcard drivers/common/*.c))
TOP_PROGRAMS := encode decode entropy printtree
COURSE_PROGRAMS := $(addprefix $(BUILD)/,comp2521/encode comp2521/decode comp2521/encodingLength \
    cs246/huffmann ece368/huff ece368/unhuff)
LIBRARIES := $(BUILD)/libhuffman.a $(BUILD)/libhuffman.so

.PHONY: all demo diagnose install uninstall dist test test-large bench fuzz lint format headers clean
.DELETE_ON_ERROR:

PRODUCTS := $(LIBRARIES) $(TOP_PROGRAMS) $(COURSE_PROGRAMS)
DIAGNOSE := $(if $(filter Linux,$(shell uname -s)),$(BUILD)/huffman-diagnose)

all: $(PRODUCTS) $(DIAGNOSE)

# One run makes both libraries, and a pattern rule is how every GNU make says that.
$(BUILD)/%.a $(BUILD)/%.so: $(RUST) $(HEADERS) package/link.sh package/exports.sh
	@mkdir -p $(@D)
	@MAKEFLAGS= CARGO='$(CARGO)' CC='$(CC)' LD='$(LD)' OBJCOPY='$(OBJCOPY)' AR='$(AR)' \
	    sh package/link.sh $(BUILD) $(SONAME) $(HEADERS)

$(BUILD)/drivers/%.o: drivers/%.c $(HEADERS) $(wildcard drivers/common/*.h)
	@mkdir -p $(@D)
	$(CC) $(CPPFLAGS) $(CFLAGS) -Iinclude -Idrivers -c $< -o $@

# A C library older than glibc 2.34 keeps threads and dlsym apart.
LINK = $(CC) $(CFLAGS) $(LDFLAGS) $^ $(LDLIBS) -pthread -ldl -o $@

entropy: override LDLIBS += -lm
$(TOP_PROGRAMS): %: $(BUILD)/drivers/%.o $(COMMON) $(BUILD)/libhuffman.a
	$(LINK)

$(COURSE_PROGRAMS): $(BUILD)/%: $(BUILD)/drivers/%.o $(COMMON) $(BUILD)/libhuffman.a
	@mkdir -p $(@D)
	$(LINK)

# The library and the checks are packed into it. CFLAGS is for the drivers, not for those.
$(BUILD)/huffman-diagnose: $(BUILD)/libhuffman.so c_tests/check.h \
    $(shell find diagnose c_tests/handout c_tests/textbook -type f ! -path 'diagnose/tests/*')
	HUFFMAN_LIBRARY="$$(test ! -e $(BUILD)/huffman.o || realpath $<)" CFLAGS= \
	    $(RUN_CARGO) build --locked --profile tool --package huffman-diagnose
	rm -f $@
	cp "$${CARGO_TARGET_DIR:-target}/tool/huffman-diagnose" $@

demo: $(PRODUCTS)
	./encode -v -i README.md -o $(BUILD)/README.md.huff
	./decode -i $(BUILD)/README.md.huff -o $(BUILD)/README.md.out
	cmp README.md $(BUILD)/README.md.out
	@echo "README.md came back unchanged."

# Paths reach the scripts through the environment, so no character in one means anything.
export PREFIX DESTDIR
unexport DIR

# Only bash expands the ~ of DIR=~/path.
diagnose: $(BUILD)/huffman-diagnose
	@case $$DIAGNOSE_DIR in \
	    '') echo "name the folder: make diagnose DIR=path" >&2; exit 2 ;; \
	    '~' | '~/'*) DIAGNOSE_DIR=$$HOME$${DIAGNOSE_DIR#?} ;; \
	esac; CC='$(CC)' exec $< -- "$$DIAGNOSE_DIR"
diagnose: export DIAGNOSE_DIR := $(value DIR)

install: all
install uninstall:
	sh package/install.sh $@ "$$DESTDIR$$PREFIX" $(VERSION)

DIST = libhuffman-$(VERSION)-$(shell uname -s | tr A-Z a-z)-$(shell uname -m)

dist: all
	rm -rf $(BUILD)/$(DIST)
	sh package/install.sh install $(BUILD)/$(DIST) $(VERSION)
	tar -C $(BUILD) -czf $(BUILD)/$(DIST).tar.gz $(DIST)

test: all
	$(RUN_CARGO) test --locked
ifdef HUFFMAN_SAMPLES
	$(RUN_CARGO) test --locked -- --ignored samples::
endif

# Each of these runs the module of tests/suite with its name. docs/testing.md says what each needs.
EXTRA_TESTS := test-checkers test-diagnose test-install test-manual test-tools
.PHONY: $(EXTRA_TESTS)
$(EXTRA_TESTS) test-large: test-%: all
	$(RUN_CARGO) test --locked -- --ignored $(if $(filter large,$*),--nocapture --test-threads=1) $*::

# The plain coder and the plain calls are the coursework of the tests, at the same -O2.
PLAIN := $(wildcard c_tests/coursework/cse13s/*.c)
BENCH_PROGRAMS := $(addprefix $(BUILD)/bench/,plain-encode plain-decode plain-calls our-calls)
$(BUILD)/bench/plain-encode $(BUILD)/bench/plain-decode: $(BUILD)/bench/plain-%: c_tests/textbook/%.c $(PLAIN)
$(BUILD)/bench/plain-calls: benches/calls.c $(PLAIN)
$(BUILD)/bench/our-calls: benches/calls.c
$(BENCH_PROGRAMS): $(BUILD)/libhuffman.a
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -Iinclude -Ic_tests/coursework $(filter %.c,$^) $(BUILD)/libhuffman.a -pthread -ldl -o $@

bench: all $(BENCH_PROGRAMS)
	$(RUN_CARGO) bench --locked --package huffman --bench compare -- $(ONLY:%=--only=%) $(FILES)

# RUSTC_BOOTSTRAP lets stable Rust build with AddressSanitizer.
FUZZ_SECONDS = 300
FUZZ = RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR=$(BUILD)/fuzz $(RUN_CARGO) fuzz
FUZZERS := $(patsubst tests/fuzz/targets/%.rs,fuzz-%,$(wildcard tests/fuzz/targets/*.rs))
.PHONY: build-fuzzers $(FUZZERS)

fuzz: $(FUZZERS)

build-fuzzers: all
	@$(CARGO) fuzz --version >/dev/null 2>&1 || { echo "make fuzz needs: cargo install cargo-fuzz"; exit 1; }
	$(FUZZ) build --fuzz-dir tests/fuzz
	sh tests/fuzz/seed.sh $(BUILD)/fuzz/corpus

$(FUZZERS): fuzz-%: build-fuzzers
	$(FUZZ) run --fuzz-dir tests/fuzz $* $(BUILD)/fuzz/corpus/$* -- -max_total_time=$(FUZZ_SECONDS) -timeout=10

headers:
	$(RUN_CARGO) check --locked --package huffman --lib
	cp -R "$$($(RUN_CARGO) check --locked --package huffman --lib --quiet --message-format=json | \
	    sed -n 's/.*"out_dir":"\([^"]*huffman-[0-9a-f]*.out\)".*/\1/p')/include/." include

C_FILES = $(shell find drivers c_tests benches diagnose -name '*.[ch]')

format:
	$(RUN_CARGO) fmt
	$(RUN_CARGO) fmt --manifest-path tests/fuzz/Cargo.toml
	clang-format -i $(C_FILES)

lint:
	$(RUN_CARGO) fmt --check
	$(RUN_CARGO) clippy --locked --all-targets -- -D warnings
	$(RUN_CARGO) fmt --manifest-path tests/fuzz/Cargo.toml --check
	$(RUN_CARGO) clippy --locked --manifest-path tests/fuzz/Cargo.toml --target-dir target -- -D warnings
	clang-format --dry-run --Werror $(C_FILES)
	scan-build --status-bugs --use-cc=clang -o $(BUILD)/scan-build sh c_tests/compile_all.sh $(CFLAGS)
	shellcheck .ci/run $(shell find package c_tests tests -name '*.sh')

clean:
	rm -rf $(BUILD) target $(TOP_PROGRAMS)
