# make               the static and the shared library, in target/lib
# make demo          round-trips a photograph, or any FILE=, beside other coders; prints size and speed
# make examples      the C programs, in target/c; SANITIZE=1 adds the sanitizers
# make install       with PREFIX=, LIBDIR=, DESTDIR=, SUDO= and USE_CARGO_C=; `make uninstall` undoes it
# make deb           Debian packages, in target/deb
# make windows       qic.dll, its import library and libqic.a for MinGW, in target/windows
# make musl          libqic.a for static programs on musl, in target/musl
# make wasm          libqic.a with SIMD and libqic-portable.a without, in target/wasm
# make test          every check on this CPU, or ONLY="lint rust programs sanitizers" some
# make test-cross    other CPUs and systems, or CPUS="aarch64 i686 windows musl wasm macos msvc" some
# make fuzz          each fuzz target for SECONDS=60, JOBS=1 at a time; TARGETS= names some
# make bench         the benchmarks; CORPUS= names a folder, ARGS= passes more to cbench
# make header        regenerates the headers in include/qic from capi/
# make abi-baseline  records this version's ABI, which `make test` guards beside the earlier ones
#
# PROFILE=quick builds the library without LTO, for daily work; PROFILE=dev adds overflow checks.
#
# Every examples-c/NAME.c becomes target/c/NAME. An examples-c/*/*.mk adds more, with:
#   EXAMPLES += $(BIN)/name     what `make examples` builds
#   $(BIN)                      target/c
#   $(C_FLAGS)                  C99, warnings as errors, -Iinclude -Iexamples-c, and CFLAGS
#   $(C_DEPS)                   prerequisites of any C program: headers, flags, the library
#   $(COMMON)                   the objects of examples-c/common/*.c
#   $(call sources,FOLDERS)     the sources in those folders of examples-c, and their readers in released/
#   $(C_LIBS)                   the static library (position-independent) and what it needs
#   $(LINK)                     a recipe: the .c and .o prerequisites and the library make $@
# such as
#   $(BIN)/name: $(call sources,name) $(COMMON) $(C_DEPS) ; $(LINK)

CARGO ?= cargo
CFLAGS ?= -O2 -g
PROFILE ?= release
PREFIX ?= /usr/local
LIBDIR ?= lib

SHELL := bash
.SHELLFLAGS := -euo pipefail -c
.DELETE_ON_ERROR:
.DEFAULT_GOAL := lib
.PHONY: lib header abi-baseline clean examples demo install uninstall deb windows musl wasm test test-cross fuzz bench FORCE

export CARGO CC
# Cargo must build where the rules look.
export CARGO_TARGET_DIR := $(CURDIR)/target

BIN := target/c
LIB := target/lib
BUILT := target/$(CARGO_BUILD_TARGET:%=%/)$(patsubst dev,debug,$(PROFILE))

# The library

lib: $(LIB)/libqic.a

# Cargo knows what is stale; the copy keeps its time unless the library changed.
$(LIB)/cargo.a: FORCE
	scripts/build-library.sh $(PROFILE)
	@mkdir -p $(LIB)
	@cmp -s $(BUILT)/libqic.a $@ || cp $(BUILT)/libqic.a $@

$(LIB)/libqic.a: $(LIB)/cargo.a scripts/slim-archive.sh
	@. scripts/system.sh; install $(BUILT)/$$(shared_name) $(LIB)/$$(shared_name 1) && \
	    ln -sf $$(shared_name 1) $(LIB)/$$(shared_name) && finish_archive $< $@

header:
	@rm -rf target/headers
	scripts/header.sh target/headers
	@for made in target/headers/*; do cmp -s $$made include/qic/$${made##*/} || cp $$made include/qic; done

abi-baseline: header
	scripts/abi.sh include >target/baseline.abi
	cp target/baseline.abi tests/abi/baselines/$$(sed -n 's/^#define QIC_VERSION_[A-Z]* \([0-9]*\)$$/\1/p' \
	    include/qic/packet.h | paste -sd.).abi

clean:
	rm -rf target

# C programs

C_FLAGS = -std=c99 -Wall -Wextra -Werror -Iinclude -Iexamples-c $(CPPFLAGS) $(CFLAGS)
C_HEADERS := $(wildcard include/*.h include/qic/*.h examples-c/common/*.h examples-c/released/*.h) $(BIN)/obj/flags
C_DEPS := $(C_HEADERS) $(LIB)/libqic.a
C_LIBS = $(LIB)/libqic.a $(LDFLAGS) -lpthread -ldl -lm
COMMON := $(patsubst examples-c/common/%.c,$(BIN)/obj/%.o,$(wildcard examples-c/common/*.c))
sources = $(wildcard $(foreach name,$1,examples-c/$(name)/*.[ch] examples-c/released/$(name)_*.c))
SANITIZERS := $(if $(SANITIZE),-fsanitize=address -fsanitize=undefined -fno-sanitize-recover=all)
LINK = $(CC) $(C_FLAGS) $(SANITIZERS) $(filter %.c %.o,$^) $(C_LIBS) -o $@
EXAMPLES := $(patsubst examples-c/%.c,$(BIN)/%,$(wildcard examples-c/*.c))

# Changes when the flags do, so that the programs are rebuilt.
$(BIN)/obj/flags: FORCE
	@mkdir -p $(@D)
	@echo $(CC) $(C_FLAGS) $(SANITIZERS) $(LDFLAGS) >$@.new
	@cmp -s $@.new $@ || cp $@.new $@

$(COMMON): $(BIN)/obj/%.o: examples-c/common/%.c $(C_HEADERS)
	$(CC) $(C_FLAGS) $(SANITIZERS) -c $< -o $@

$(EXAMPLES): $(BIN)/%: examples-c/%.c $(COMMON) $(C_DEPS)
	$(LINK)

include $(wildcard examples-c/*/*.mk)

examples: lib $(EXAMPLES)

# Paths reach the scripts through the environment, where any character is safe.

demo: export DEMO_FILE := $(value FILE)
demo:
	@+scripts/demo.sh "$${DEMO_FILE/#\~\//$$HOME/}"

$(BIN)/cpu-level: scripts/cpu-level.c $(C_DEPS)
	$(LINK)

DEMO_DEPS := scripts/demo.h $(wildcard cbench/c/*.h) $(COMMON) $(C_DEPS)

$(BIN)/demo-values: scripts/demo-values.c $(DEMO_DEPS)
	$(LINK) -DQIC_FORCE_INLINE

# The demo picks the one that this machine has the headers for.
$(BIN)/demo-blocks-libjpeg: DEMO_FLAGS := -DWITH_LIBJPEG -ljpeg
$(BIN)/demo-blocks-huffman: DEMO_FLAGS := -DWITH_LIBJPEG -DWITH_HUFFMAN -ljpeg
$(addprefix $(BIN)/demo-,blocks blocks-libjpeg blocks-huffman): scripts/demo-blocks.c $(DEMO_DEPS)
	$(LINK) $(DEMO_FLAGS)

target/demo-photograph.pgm: cbench/c/photograph.c
target/demo-page.pbm: scripts/demo-page.c
target/demo-photograph.pgm target/demo-page.pbm:
	@mkdir -p $(BIN)/obj
	$(CC) $(C_FLAGS) $^ -o $(BIN)/obj/draw-$(basename $(@F))
	$(BIN)/obj/draw-$(basename $(@F)) >$@

export PREFIX LIBDIR DESTDIR SUDO USE_CARGO_C CORPUS

install uninstall:
	@scripts/install.sh $@

deb:
	@packaging/deb.sh

windows musl wasm:
	@scripts/cross-library.sh $@ $(PROFILE) target/$@

test:
	@scripts/test.sh $(ONLY)

test-cross:
	@scripts/test-cross.sh $(CPUS)

fuzz:
	@+scripts/fuzz.sh $(or $(SECONDS),60) $(or $(JOBS),1) $(TARGETS)

bench:
	@. scripts/setup.sh; need_packages $$(grep -v '^#' scripts/packages/bench.txt) \
	    $(if $(CORPUS),ffmpeg libjxl-tools)
	$(CARGO) run --release -p cbench -- $(ARGS) $(if $(CORPUS),"$$CORPUS")
