#!/usr/bin/env bash
# What a new user does, outside the checkout: clone, install, build against the result in each
# supported way, and uninstall.
. tests/programs/install/clone.sh
prefix=$work/prefix

says_hello() {
    local output
    output=$("$@")
    [[ $output == "Hello, wo"*"orld!"* ]]
}

libraries_are_small_and_export_only_qic() {
    local exports
    exports=$(nm --dynamic --defined-only --format=just-symbols "$prefix/lib/libqic.so" | sort)
    [[ $exports == *qic_encoder_new* ]]
    if grep -v '^qic_' <<<"$exports"; then die "libqic.so exports the symbols above"; fi
    diff <(echo "$exports") \
        <(nm --extern-only --defined-only --format=just-symbols "$prefix/lib/libqic.a" | sort)
    strip -o stripped.so "$prefix/lib/libqic.so"
    wc -c stripped.so "$prefix/lib/libqic.a"
    (($(wc -c <stripped.so) < 2200000 && $(wc -c <"$prefix/lib/libqic.a") < 3600000))
}

pkg_config_is_enough() {
    local name sources
    for name in hello hello-blocks hello-values qic-bilevel; do
        sources=("$clone/examples-c/$name.c")
        [ $name != qic-bilevel ] || sources=("$clone"/examples-c/{bilevel,pnm,common}/*.c)
        "${cc[@]}" "${sources[@]}" $(pkg-config --cflags --libs qic) -o $name-shared
        quietly "${cc[@]}" -static "${sources[@]}" \
            $(pkg-config --static --cflags --libs qic) -o $name-static
        needs_shared_library $name-shared
    done
    says_hello ./hello-shared
    says_hello ./hello-static
    codes_blocks ./hello-blocks-shared
    codes_blocks ./hello-blocks-static
    codes_values ./hello-values-shared
    codes_values ./hello-values-static
    (($(wc -l <"$clone/examples-c/hello.c") < 40))
}

# QIC_PAGES may name a folder of further PBM files.
pages_round_trip_on_the_vector_path() {
    local page level='avx\|neon'
    grep -qw -e bmi2 -e asimd /proc/cpuinfo || level=portable
    for page in "$clone/target/demo-page.pbm" ${QIC_PAGES:+"$QIC_PAGES"/*.pbm}; do
        rm -f coded{,-static} decoded
        ./qic-bilevel-shared -v encode "$page" coded 2>&1 | grep "CPU level \($level\)"
        ./qic-bilevel-static encode "$page" coded-static
        cmp coded coded-static
        ./qic-bilevel-static -v decode coded decoded 2>&1 | grep "CPU level \($level\)"
        cmp "$page" decoded
    done
}

# Unlike the sanitizers, valgrind also watches the library's own loads and stores.
release_library_is_clean_under_valgrind() {
    local valgrind=(valgrind --quiet --error-exitcode=99 --leak-check=full)
    local page=$clone/target/demo-page.pbm
    "${cc[@]}" "$clone"/examples-c/{qic-pack.c,common/*.c} $(pkg-config --cflags --libs qic) -o qic-pack
    says_hello "${valgrind[@]}" ./hello-shared
    "${valgrind[@]}" ./qic-bilevel-shared encode "$page" - |
        "${valgrind[@]}" ./qic-bilevel-shared decode - - | cmp - "$page"
    "${valgrind[@]}" ./qic-pack -c "$page" | "${valgrind[@]}" ./qic-pack -d | cmp - "$page"
}

the_kit_gives_the_published_values() { (cd "$clone" && bash tests/programs/kit.sh --installed); }

links_beside_another_rust_library() {
    local source=$clone/tests/consumers/second-rust-library ours=$prefix/lib/libqic.a order
    # With LTO its standard library is one object, the form in which two of them collide.
    rustc --edition 2024 --crate-type staticlib -O -C lto "$source/other.rs" -o other.a
    for order in "$ours other.a" "other.a $ours"; do
        "${cc[@]}" "$source/main.c" $(pkg-config --cflags qic) $order -lpthread -ldl -lm -o both
        ./both
    done
}

cmake_and_meson_find_it() {
    quietly cmake -S "$clone/tests/consumers/cmake" -B cmake -DCMAKE_PREFIX_PATH="$prefix"
    quietly cmake --build cmake
    quietly meson setup meson "$clone/tests/consumers/meson"
    quietly meson compile -C meson
    says_hello cmake/hello
    says_hello meson/hello
    cmake/wrapper
    meson/wrapper
    needs_shared_library cmake/hello
    needs_shared_library meson/wrapper
    if needs_shared_library cmake/wrapper || needs_shared_library meson/hello; then false; fi
    "${CXX:-c++}" -std=c++17 -fno-exceptions -Wall -Wextra -Werror -fsyntax-only \
        -I"$prefix/include" -x c++ - <<<'#include <qic.hpp>'
}

cmake_heeds_ranges_and_the_pointer_size() {
    quietly cmake -S "$clone/tests/consumers/cmake-versions" -B cmake-versions \
        -DCMAKE_PREFIX_PATH="$prefix" -DPOINTER_SIZE=$(($(getconf LONG_BIT) / 8))
}

every_header_is_installed() { diff -r "$clone/include" "$prefix/include"; }

uninstall_leaves_only_what_was_there() {
    touch "$prefix/lib/libqicother.so"
    quietly make -C "$clone" uninstall PREFIX="$prefix"
    [[ $(find "$prefix" ! -type d) == "$prefix/lib/libqicother.so" ]]
    [[ -z $(find "$prefix" -mindepth 1 -name qic) ]]
}

destdir_and_libdir_are_obeyed() {
    local place=(DESTDIR="$work/staging area" PREFIX=/opt/qic LIBDIR=/opt/qic/lib64)
    local staged="staging area/opt/qic"
    quietly make -C "$clone" install "${place[@]}"
    [[ -f $staged/lib64/libqic.so && -f $staged/include/qic.h ]]
    [[ $(PKG_CONFIG_PATH=$staged/lib64/pkgconfig pkg-config --variable=libdir qic) == /opt/qic/lib64 ]]
    quietly make -C "$clone" uninstall "${place[@]}"
    [[ -z $(find "staging area" ! -type d) ]]
}

quietly make -C "$clone" install target/demo-page.pbm PREFIX="$prefix"
export PKG_CONFIG_PATH=$prefix/lib/pkgconfig LD_LIBRARY_PATH=$prefix/lib
run_checks \
    libraries_are_small_and_export_only_qic \
    pkg_config_is_enough \
    pages_round_trip_on_the_vector_path \
    release_library_is_clean_under_valgrind \
    the_kit_gives_the_published_values \
    links_beside_another_rust_library \
    cmake_and_meson_find_it \
    cmake_heeds_ranges_and_the_pointer_size \
    every_header_is_installed \
    uninstall_leaves_only_what_was_there \
    destdir_and_libdir_are_obeyed
