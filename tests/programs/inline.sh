#!/usr/bin/env bash
# The inline calls compile and work in functions with a target attribute: gcc and clang, C and C++.
# Without GNU extensions they write the same bytes.
set -euo pipefail
. scripts/setup.sh
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
flags=(-Wall -Wextra -Werror -Iinclude -Itests/c)
source=tests/programs/inline/variants.c

for compiler in "gcc -x c -std=c99" "g++ -x c++ -std=c++11" \
    "clang -x c -std=c99" "clang++ -x c++ -std=c++11"; do
    for level in -O0 -Og -O2; do
        $compiler $level "${flags[@]}" $source -x none -Ltarget/lib -lqic -o "$work/variants"
        LD_LIBRARY_PATH=target/lib "$work/variants" || die "wrong result with $compiler $level"
    done
    # Here the variants have fewer features than the header's functions.
    if [ "$(uname -m)" = x86_64 ]; then
        $compiler -O2 -march=skylake "${flags[@]}" -c $source -o /dev/null
    fi
done

# This covers the inline calls that variants.c does not make.
forced_calls() { gcc "$@" -E -P include/qic.h | grep always_inline | grep -c qic_ || true; }
(($(forced_calls) == 0)) || die "gcc is forced to inline a call, which a target attribute forbids"
(($(forced_calls -DQIC_FORCE_INLINE) > 0)) || die "QIC_FORCE_INLINE has no effect"

# packets_from COMPILER...
packets_from() {
    "$@" -std=c99 -pedantic-errors -O2 "${flags[@]}" tests/programs/inline/round-trip.c \
        -Ltarget/lib -lqic -o "$work/round-trip"
    LD_LIBRARY_PATH=target/lib "$work/round-trip" || die "wrong result with $*"
}
packets_from gcc >"$work/gnu"
packets_from clang -fgnuc-version=0 -U__clang__ >"$work/plain"
cmp "$work/gnu" "$work/plain" || die "without GNU extensions the inline calls write other bytes"
