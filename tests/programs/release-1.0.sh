#!/usr/bin/env bash
# Programs written for 1.0, built on its headers and on today's, run on today's library. They read
# what 1.0's library wrote, and that library reads what they write.
# 1.0's source comes from git, or from the folder that QIC_SOURCE_1_0 names.
set -Eeuo pipefail
. scripts/setup.sh
trap 'echo "release-1.0.sh: line $LINENO failed" >&2' ERR
commit=77a6cb40cef8044852826ac93da40e203b9bbaef
checkout=$PWD
built=$checkout/target/release-1.0
source=$(realpath -m "${QIC_SOURCE_1_0:-$built/source}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

codecs=(audio bilevel gray video)
# The other C tests of 1.0 assert its version, its limits, its list of rules or one of its faults.
c_tests=(damaged-bins enumerative frames pump_family sets symbols table)

unpack_source() {
    git cat-file -e "$commit^{commit}" 2>/dev/null ||
        die "release 1.0 (commit $commit) is not in this checkout:" \
            "run 'git fetch --unshallow', or set QIC_SOURCE_1_0 to a folder with its source"
    rm -rf "$source"
    mkdir -p "$source"
    git archive "$commit" | tar -x -C "$source"
}

build_library() {
    grep -qx '#define QIC_VERSION_MINOR 0' "$source/include/qic.h" || die "$source is not release 1.0"
    (cd "$source" && CARGO_TARGET_DIR=$built CARGO_INCREMENTAL=0 CARGO_PROFILE_DEV_DEBUG=0 \
        "${CARGO:-cargo}" rustc --quiet --locked -p qic-capi --crate-type cdylib)
    mkdir -p library-old library-new
    ln -s "$built/debug/libqic.so" library-old/libqic.so.1
    ln -s "$checkout/target/lib/libqic.so.1" library-new/libqic.so.1
}

# build_programs old|new INCLUDE_DIR
build_programs() {
    local file flags=(-O1 -Wall -Wextra -Werror -I"$2" -I"$source/tests/c" -I"$source/examples-c")
    local link=(-L"$checkout/target/lib" -lqic -lpthread -lm)
    mkdir "headers-$1"
    for file in "$checkout/tests/programs/release-1.0/exchange.c" "$source"/examples-c/*.c; do
        "${CC:-cc}" -std=c99 "${flags[@]}" "$file" "${link[@]}" -o "headers-$1/$(basename "$file" .c)"
    done
    for file in "${c_tests[@]}"; do
        "${CC:-cc}" -std=c99 "${flags[@]}" "$source/tests/c/$file.c" "${link[@]}" -o "headers-$1/$file"
    done
    "${CXX:-c++}" -std=c++17 "${flags[@]}" "$source/tests/consumers/wrapper.cpp" "${link[@]}" \
        -o "headers-$1/wrapper"
}

# run HEADERS/LIBRARY PROGRAM ARGUMENT..., where each of the first two is old or new.
run() {
    LD_LIBRARY_PATH=$work/library-${1#*/} "$work/headers-${1%/*}/$2" "${@:3}" ||
        die "${*:2} failed with the ${1%/*} headers on the ${1#*/} library"
}

make_inputs() {
    local codec vector
    mkdir inputs
    for codec in "${codecs[@]}"; do
        for vector in "$checkout/tests/vectors/examples/1.0.0/$codec"-*.bin; do
            run old/old "qic-$codec" decode "$vector" "inputs/$(basename "$vector" .bin)"
        done
    done
    # Several chunks, of mixed content.
    cat inputs/{audio,video}-* "$source"/docs/*.md "$source"/tests/vectors/1.0.0/* inputs/gray-* >mixed
}

# exchange WRITER READER, each as for run.
exchange() {
    local codec input level
    run "$1" exchange write >coded
    run "$2" exchange read <coded
    for codec in "${codecs[@]}"; do
        for input in "inputs/$codec"-*; do
            run "$1" "qic-$codec" encode "$input" coded
            run "$2" "qic-$codec" decode coded - | cmp - "$input"
        done
    done
    for level in -1 -6 -9; do
        run "$1" qic-pack $level <mixed | run "$2" qic-pack -d | cmp - mixed
    done
}

[ -n "${QIC_SOURCE_1_0:-}" ] || unpack_source
diff -r "$source/tests/vectors/1.0.0" tests/vectors/1.0.0 || die "these are not the vectors of 1.0"
cd "$work"
build_library
build_programs old "$source/include" &
build_programs new "$checkout/include"
wait $!
make_inputs
for headers in old new; do
    for program in hello wrapper "${c_tests[@]}"; do
        (cd "$source" && run $headers/new "$program" >/dev/null)
    done
    exchange $headers/new old/old
    exchange old/old $headers/new
done
