#!/usr/bin/env bash
# The committed headers are what capi/ generates, and are clean C99 and C++11: alone, twice and in
# any order, with or without GNU extensions. The example at the top of qic/packet.h works.
set -euo pipefail
. scripts/setup.sh
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

mapfile -t jobs < <(sed -n 's/^#include "\(.*\)".*/\1/p' include/qic.h)

are_generated() {
    local header
    scripts/header.sh "$work/qic"
    diff <(cd "$work" && ls qic/*) <(printf '%s\n' "${jobs[@]}" | sort) ||
        die "make header writes (<) other headers than qic.h includes (>)"
    for header in "${jobs[@]}"; do
        diff -u "include/$header" "$work/$header" || die "include/$header has drifted: run make header"
    done
}

# program HEADER...
program() {
    printf '#include <%s>\n' "$@"
    echo 'int first_bin(qic_decoder *decoder);'
    echo 'int first_bin(qic_decoder *decoder) { return qic_get_bin(qic_decoder_bins(decoder), 0) != 0; }'
    echo 'int main(void) { qic_options options = QIC_OPTIONS_INIT; return options.level; }'
}

compile_cleanly() {
    local header compiler
    local strict=(-Wall -Wextra -Werror -pedantic-errors -Wconversion -Wshadow -Wundef -Iinclude -fsyntax-only)
    # Each comes alone, and each comes before all the others.
    for header in "${jobs[@]}" qic.h qic_inline.h; do
        program "$header" "$header" >"$work/alone-${header##*/}.c"
        program "$header" "${jobs[@]}" qic.h qic_inline.h >"$work/first-${header##*/}.c"
    done
    for compiler in gcc clang "clang -fgnuc-version=0 -U__clang__" \
        "clang --target="{x86_64,i686}"-pc-windows-msvc -ffreestanding"{," -U__clang__"}; do
        $compiler -x c -std=c99 -Wstrict-prototypes "${strict[@]}" "$work"/{alone,first}-*.c
        $compiler -x c++ -std=c++11 "${strict[@]}" "$work"/{alone,first}-*.c
    done
}

# The warnings are off for the inline code alone, and back for the program that follows it.
suit_strict_cpp() {
    local compiler
    local strict=(-x c++ -std=c++17 -Werror -Wold-style-cast -Wzero-as-null-pointer-constant -Wcast-qual
        -Iinclude -fsyntax-only)
    program qic.hpp >"$work/strict.cpp"
    for compiler in "g++ -Wuseless-cast" clang++; do
        $compiler "${strict[@]}" "$work/strict.cpp"
        if { cat "$work/strict.cpp"; echo 'int whole(double x) { return (int)x; }'; } |
            $compiler "${strict[@]}" - 2>/dev/null; then die "the headers turn a warning off for good"; fi
    done
}

# Clang takes its extensions even with its macros undefined, so this looks at the text.
show_no_extension_to_other_compilers() {
    mkdir "$work/empty"
    touch "$work"/empty/std{def,int}.h
    gcc -E -P -undef -D__x86_64__ -D__OPTIMIZE__ -DQIC_FORCE_INLINE -nostdinc -I"$work/empty" \
        include/qic.h >"$work/plain.i"
    if grep -E '\b__' "$work/plain.i"; then die "a compiler without GNU extensions would see these lines"; fi
}

the_opening_example_runs() {
    sed -n '1,/^\/\/ Build with/s|^//     ||p' include/qic/packet.h >"$work/opening.h"
    "${CC:-cc}" -std=c99 -Wall -Wextra -Werror -Iinclude -I"$work" tests/programs/headers/opening.c \
        -Ltarget/lib -lqic -o "$work/opening"
    LD_LIBRARY_PATH=target/lib "$work/opening" || die "the example in qic/packet.h loses its values"
}

are_generated
compile_cleanly
suit_strict_cpp
show_no_extension_to_other_compilers
the_opening_example_runs
