# make            libqic.a and libqic.so in target/lib
# make examples   the C programs, in target/c
# make header     regenerates include/qic.h from capi/
#
# PROFILE=quick builds the library without LTO, for daily work; PROFILE=dev adds overflow checks.
#
# Every examples-c/NAME.c becomes target/c/NAME. An examples-c/*/*.mk adds more, with:
#   EXAMPLES += $(BIN)/name     what `make examples` builds
#   $(BIN)                      target/c
#   $(C_FLAGS)                  C99, warnings as errors, -Iinclude -Iexamples-c, and CFLAGS
#   $(C_DEPS)                   prerequisites of any C program: headers, flags, the library
#   $(COMMON)                   the objects of examples-c/common/*.c
#   $(C_LIBS)                   the static library (position-independent) and what it needs
#   $(LINK)                     a recipe: the .c and .o prerequisites and the library make $@
# such as
#   $(BIN)/name: $(wildcard examples-c/name/*.[ch]) $(COMMON) $(C_DEPS) ; $(LINK)

CARGO ?= cargo
CFLAGS ?= -O2 -g
PROFILE ?= release

SHELL := bash
.SHELLFLAGS := -euo pipefail -c
.DELETE_ON_ERROR:
.DEFAULT_GOAL := lib
.PHONY: lib examples header clean FORCE

# Cargo must build where the rules look.
export CARGO_TARGET_DIR := $(CURDIR)/target

BIN := target/c
LIB := target/lib
BUILT := target/$(patsubst dev,debug,$(PROFILE))

# The library

lib: $(LIB)/libqic.a

# Cargo knows what is stale; the copy keeps its time unless the library changed.
# Naming the crate types leaves out the Rust one, which would prevent LTO.
$(LIB)/cargo.a: FORCE
	$(CARGO) rustc -p qic-capi --profile $(PROFILE) --crate-type staticlib,cdylib \
	    -- -C link-arg=-Wl,-soname,libqic.so.1
	@mkdir -p $(LIB)
	@cmp -s $(BUILT)/libqic.a $@ || cp $(BUILT)/libqic.a $@

$(LIB)/libqic.a: $(LIB)/cargo.a scripts/slim-archive.sh
	install $(BUILT)/libqic.so $(LIB)/libqic.so.1
	ln -sf libqic.so.1 $(LIB)/libqic.so
	scripts/slim-archive.sh $< $@

header:
	@mkdir -p target
	scripts/header.sh >target/qic.h
	@cmp -s target/qic.h include/qic.h || cp target/qic.h include/qic.h

clean:
	rm -rf target

# C programs

C_FLAGS = -std=c99 -Wall -Wextra -Werror -Iinclude -Iexamples-c $(CPPFLAGS) $(CFLAGS)
C_HEADERS := $(wildcard include/*.h examples-c/*.h examples-c/common/*.h) $(BIN)/obj/flags
C_DEPS := $(C_HEADERS) $(LIB)/libqic.a
C_LIBS = $(LIB)/libqic.a $(LDFLAGS) -lpthread -ldl -lm
COMMON := $(patsubst examples-c/common/%.c,$(BIN)/obj/%.o,$(wildcard examples-c/common/*.c))
LINK = $(CC) $(C_FLAGS) $(filter %.c %.o,$^) $(C_LIBS) -o $@
EXAMPLES := $(patsubst examples-c/%.c,$(BIN)/%,$(wildcard examples-c/*.c))

# Changes when the flags do, so that the programs are rebuilt.
$(BIN)/obj/flags: FORCE
	@mkdir -p $(@D)
	@echo '$(CC) $(C_FLAGS) $(LDFLAGS)' | cmp -s - $@ || echo '$(CC) $(C_FLAGS) $(LDFLAGS)' >$@

$(COMMON): $(BIN)/obj/%.o: examples-c/common/%.c $(C_HEADERS)
	$(CC) $(C_FLAGS) -c $< -o $@

$(EXAMPLES): $(BIN)/%: examples-c/%.c $(COMMON) $(C_DEPS)
	$(LINK)

include $(wildcard examples-c/*/*.mk)

examples: lib $(EXAMPLES)
