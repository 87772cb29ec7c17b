#!/usr/bin/env bash
# abi.sh INCLUDE_DIR [FIELD]: prints the ABI that the headers declare, for abidiff. With FIELD,
# qic_options ends there, as it does for a program of the release whose last field that was.
#
# The library's own debug information describes Rust's private types, and no macros. So this
# describes a stand-in made from the headers: every function with an empty body, and every constant
# as a variable of an enum with that one value. tests/programs/abi.sh ties it to the real library.
set -euo pipefail
include=$(realpath "$1")
last_field=${2:-}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

declarations() {
    local header
    for header in $(sed -n 's/^#include "\(.*\)".*/\1/p' "$include/qic.h"); do
        grep -v -e '^ *//' -e '^#include "' -e '^static inline' "$include/$header"
    done
}

without_later_options() {
    awk -v last="$last_field" '
        /^typedef struct qic_options \{/ { inside = 1 }
        /^\} qic_options;/ { inside = later = 0 }
        !later { print }
        inside && last != "" && (index($0, "(*" last ")") || $0 ~ "[ *]" last ";") { found = 1 }
        inside && found && /;$/ { later = 1 }'
}

{
    declarations | without_later_options |
        awk -v RS= '!/typedef/ { sub(/\);$/, ") { __builtin_trap(); }") } { print }'
    "${CC:-cc}" -E -dM "$include/qic.h" | LC_ALL=C sort |
        awk '$2 ~ /^QIC_[A-Z0-9_]+$/ && $2 !~ /^QIC_VERSION/ && $3 ~ /^([-(0-9]|QIC_)/ {
            printf "enum type_of_%s { value_of_%s = %s } constant_%s;\n", $2, $2, $2, $2 }'
} >qic.c
"${CC:-cc}" -std=gnu99 -g -shared -fPIC -nostdlib -Wl,-soname,libqic.so.1 qic.c -o libqic.so
abidw --no-architecture --no-corpus-path --no-comp-dir-path --no-show-locs --no-elf-needed \
    --no-parameter-names --type-id-style hash libqic.so
