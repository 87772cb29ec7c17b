#!/usr/bin/env bash
# releases.sh [VERSION...]: each release's programs, built on its headers and on today's, run on
# today's library. They read what that release's library wrote, and it reads what they write.
# The sources come from git, or from a folder for each version in the one that QIC_RELEASES names.
set -Eeuo pipefail
. scripts/setup.sh
trap 'echo "releases.sh: line $LINENO failed" >&2' ERR
checkout=$PWD
built=$checkout/target/releases
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

declare -A commits=(
    [1.0.0]=77a6cb40cef8044852826ac93da40e203b9bbaef
    [1.1.0]=20f4f12ae4f9fd7e01db84d884514e4df64bcbc3
)
# The other C tests assert a version, a limit, a list of rules or a fault, or measure time, or need
# the static library. A test that a release left unchanged is listed only for the one before.
declare -A c_tests=(
    [1.0.0]="damaged-bins enumerative frames pump_family sets symbols table"
    [1.1.0]="arithmetic bins damaged-bins damaged-values dropped-packets values wavefront"
)

unpack_source() {
    mkdir -p "$source"
    if [ -n "${QIC_RELEASES:-}" ]; then
        cp -r "$QIC_RELEASES/$version/." "$source"
    elif git cat-file -e "${commits[$version]}^{commit}" 2>/dev/null; then
        git archive "${commits[$version]}" | tar -xm -C "$source"
    else
        die "release $version (commit ${commits[$version]}) is not in this checkout: run" \
            "'git fetch --unshallow', or set QIC_RELEASES to a folder with its source in $version/"
    fi
    grep -qx "version = \"$version\"" "$source/Cargo.toml" || die "that source is not release $version"
    diff -r {"$source",.}/tests/vectors/"$version" || die "these are not the vectors of $version"
}

# A release never changes, so its library is built once. Releases share their dependencies' builds.
build_library() (
    if [ -f "$built/$version/libqic.so.1" ]; then return; fi
    mkdir -p "$built/$version"
    cd "$source"
    exec 3>"$built/lock"
    flock 3
    CARGO_TARGET_DIR=$built CARGO_INCREMENTAL=0 CARGO_PROFILE_DEV_DEBUG=0 \
        CARGO_PROFILE_DEV_DEBUG_ASSERTIONS=false CARGO_PROFILE_DEV_OVERFLOW_CHECKS=false \
        CARGO_PROFILE_DEV_LTO=off "${CARGO:-cargo}" rustc --quiet --locked -p qic-capi --crate-type cdylib
    mv "$built/debug/libqic.so" "$built/$version/libqic.so.1"
)

# build_programs old|new INCLUDE_DIR
build_programs() {
    local file flags=(-O1 -Wall -Wextra -Werror -I"$2" -I"$source/tests/c" -I"$source/examples-c")
    local link=(-L"$checkout/target/lib" -lqic -lpthread -lm -Wl,--as-needed -ljpeg)
    local number=$(($(sed -E 's/(.*)\.(.*)\.(.*)/10000 * \1 + 100 * \2 + \3/' <<<"$version")))
    mkdir "headers-$1"
    for file in "$checkout/tests/programs/releases/exchange.c" "${sources[@]}"; do
        "${CC:-cc}" -std=c99 -DRELEASE=$number "${flags[@]}" "$file" "${link[@]}" \
            -o "headers-$1/$(basename "$file" .c)"
    done
    "${CXX:-c++}" -std=c++17 "${flags[@]}" -O0 "$source/tests/consumers/wrapper.cpp" "${link[@]}" \
        -o "headers-$1/wrapper"
}

# run HEADERS/LIBRARY PROGRAM ARGUMENT..., where each of the first two is old or new.
run() {
    local library=$checkout/target/lib
    if [ "${1#*/}" = old ]; then library=$built/$version; fi
    LD_LIBRARY_PATH=$library "$work/$version/headers-${1%/*}/$2" "${@:3}" ||
        die "$version: ${*:2} failed with the ${1%/*} headers on the ${1#*/} library"
}

# The name of an input starts with that of its codec.
make_inputs() {
    local vector name
    mkdir inputs
    for vector in "$checkout/tests/vectors/examples/$version"/*.bin; do
        name=$(basename "$vector" .bin)
        case $name in
            pack-* | jbig-* | fax-*) ;;
            *) run old/old "qic-${name%%-*}" decode "$vector" "inputs/$name" ;;
        esac
    done
    # Several chunks, of mixed content.
    cat inputs/{audio,video}-* "$source"/docs/*.md "$source"/tests/vectors/1.0.0/* inputs/gray-* >mixed
}

# write_files HEADERS/LIBRARY FOLDER
write_files() {
    local name level
    mkdir "$2"
    run "$1" exchange write >"$2/exchange"
    for name in $(ls inputs); do run "$1" "qic-${name%%-*}" encode "inputs/$name" "$2/$name"; done
    for level in -1 -6 -9; do run "$1" qic-pack $level <mixed >"$2/pack$level"; done
}

# read_files HEADERS/LIBRARY FOLDER
read_files() {
    local name level
    run "$1" exchange read <"$2/exchange"
    for name in $(ls inputs); do run "$1" "qic-${name%%-*}" decode "$2/$name" - | cmp - "inputs/$name"; done
    for level in -1 -6 -9; do run "$1" qic-pack -d <"$2/pack$level" | cmp - mixed; done
}

check_release() {
    local version=$1 source=$work/$1/source sources name headers
    [ -n "${commits[$version]:-}" ] || die "there is no release $version"
    unpack_source
    sources=($(find "$source/examples-c" -name 'hello*.c' -o -name 'qic-*.c'))
    for name in ${c_tests[$version]}; do sources+=("$source/tests/c/$name.c"); done
    cd "$work/$version"
    build_library &
    build_programs old "$source/include"
    build_programs new "$checkout/include"
    wait $!
    make_inputs
    write_files old/old by-release
    for headers in old new; do
        for name in $(basename -a headers-old/hello*) wrapper ${c_tests[$version]}; do
            (cd "$source" && run $headers/new "$name" >/dev/null)
        done
        read_files $headers/new by-release
        write_files $headers/new "by-$headers-headers"
    done
    # Its library is slow, so it does not read the same bytes twice.
    read_files old/old by-old-headers
    diff -rq by-{old,new}-headers >/dev/null || read_files old/old by-new-headers
    echo "$version: ok after $SECONDS s"
}

[ $# -gt 0 ] || set -- "${!commits[@]}"
checks=() status=0
for version in "$@"; do
    check_release "$version" &
    checks+=($!)
done
for check in "${checks[@]}"; do wait "$check" || status=1; done
exit $status
