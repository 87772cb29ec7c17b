#!/usr/bin/env bash
# abi.sh INCLUDE_DIR: prints the ABI that the headers declare, for abidiff.
#
# The library's own debug information describes Rust's private types, and no macros. So this
# describes a stand-in made from the headers: every function with an empty body, and every constant
# as a variable of an enum with that one value. tests/programs/abi.sh ties it to the real library.
set -euo pipefail
include=$(realpath "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

{
    grep -v '^ *//' "$include/qic.h" |
        awk -v RS= '!/typedef/ { sub(/\);$/, ") { __builtin_trap(); }") } { print }'
    "${CC:-cc}" -E -dM "$include/qic.h" | LC_ALL=C sort |
        awk '$2 ~ /^QIC_[A-Z0-9_]+$/ && $2 !~ /^QIC_VERSION/ && $3 ~ /^([-(0-9]|QIC_)/ {
            printf "enum type_of_%s { value_of_%s = %s } constant_%s;\n", $2, $2, $2, $2 }'
} >qic.c
"${CC:-cc}" -std=gnu99 -g -shared -fPIC -nostdlib -I"$include" -Wl,-soname,libqic.so.1 qic.c -o libqic.so
abidw --no-architecture --no-corpus-path --no-comp-dir-path --no-show-locs --no-elf-needed \
    --no-parameter-names --type-id-style hash libqic.so
