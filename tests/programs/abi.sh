#!/usr/bin/env bash
# The committed header is what capi/ generates, is clean C and C++, declares exactly what the
# library exports, and breaks nothing in the baseline.
set -euo pipefail
. scripts/setup.sh
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

scripts/header.sh | diff -u include/qic.h - || die "include/qic.h has drifted: run make header"

strict=(-Wall -Wextra -Werror -pedantic -Wconversion -Wshadow -Wundef -Iinclude -fsyntax-only)
program='#include <qic.h>
#include <qic.h>
int main(void) { qic_options options = QIC_OPTIONS_INIT; return options.level; }'
for compiler in "${CC:-cc}" clang; do
    "$compiler" -x c -std=c99 -Wstrict-prototypes "${strict[@]}" - <<<"$program"
    "$compiler" -x c++ -std=c++11 "${strict[@]}" - <<<"$program"
done

scripts/abi.sh include >"$work/now.abi"
diff <(sed -n "s/.*<elf-symbol name='\([^']*\)' type='func-type'.*/\1/p" "$work/now.abi" | sort) \
    <(nm --dynamic --defined-only --format=just-symbols target/lib/libqic.so | sort) ||
    die "the header (<) and the library (>) have different functions"

keeps_baseline() { abidiff --no-added-syms tests/abi/baseline.abi "$1"; }
keeps_baseline "$work/now.abi" || die "the ABI has changed; see docs/stability.md"

# The comparison must notice each kind of break.
for edit in \
    's/define QIC_ERR_STATE -2/define QIC_ERR_STATE -20/' \
    's/uint32_t contexts;/uint64_t contexts;/' \
    's/^uint32_t qic_version(void)/uint32_t qic_version(int extra)/' \
    '/^void qic_encoder_free/d'; do
    cp -r include "$work"
    sed -i "$edit" "$work"/include/*.h
    scripts/abi.sh "$work/include" >"$work/broken.abi"
    if keeps_baseline "$work/broken.abi" >/dev/null; then die "abidiff missed the edit $edit"; fi
done
