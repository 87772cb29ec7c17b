#!/usr/bin/env bash
# stage.sh STAGE PREFIX LIBDIR: builds everything that is installed, below a new folder STAGE.
# It uses a recent cargo-c if there is one; USE_CARGO_C=1 demands that, and USE_CARGO_C=0 forbids it.
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/setup.sh
. scripts/system.sh
stage=$1 prefix=$2 libdir=$3
cargo=${CARGO:-cargo} rustc=${RUSTC:-rustc}
umask 022

# Either way first makes a tree for the prefix /usr, since cargo-c compiles anew when a path changes.
made=$(mktemp -d)
trap 'rm -rf "$made"' EXIT

make_with_cargo_c() {
    has_recent_cargo_c || die "USE_CARGO_C=1 needs cargo-c $oldest_cargo_c or later on PATH"
    if is_apple; then die "USE_CARGO_C=1 is not for macOS, where cargo-c ties the library to one prefix"; fi
    local destdir=$PWD/target/cinstall
    rm -rf "$destdir"
    # Not `cargo cinstall`, which may prefer another one in Cargo's own folder.
    cargo-cinstall cinstall -p qic-capi --release --locked --destdir "$destdir" --prefix /usr --libdir lib
    mv "$destdir/usr" "$made"
}

make_directly() {
    local built=target/${CARGO_BUILD_TARGET:+$CARGO_BUILD_TARGET/}release lib=$made/usr/lib
    CARGO_TARGET_DIR=$PWD/target scripts/build-library.sh release --locked
    mkdir -p "$lib"
    cp -R include "$made/usr"
    cp "$built/libqic.a" "$lib"
    cp "$built/$(shared_name)" "$lib/$(shared_name "$version")"
    ln -s "$(shared_name "$version")" "$lib/$(shared_name)"
    ln -s "$(shared_name "$version")" "$lib/$(shared_name 1)"
}

# The C compiler adds some of them itself, and libgcc_s has no form for `cc -static`.
system_libraries() {
    "$rustc" --target "$rust_target" --crate-type staticlib --print native-static-libs --color never \
        -o "$made/empty.a" - </dev/null 2>&1 | sed -n 's/^note: native-static-libs: //p' |
        tr ' ' '\n' | sed -E '/^-l(c|gcc_s|unwind|System)$/d' | paste -s -d ' ' -
}

# Without empty parts, . and ..
plain_path() (
    set -f
    IFS=/ path=
    for part in $1; do
        if [ "$part" = .. ]; then path=${path%/*}; elif [ -n "${part#.}" ]; then path=$path/$part; fi
    done
    echo "$path"
)

# relative_path FROM TO
relative_path() {
    local from to up=
    from=$(plain_path "$1") to=$(plain_path "$2")
    while [[ $to/ != "$from"/* ]]; do from=${from%/*} up=../$up; done
    to=$up${to#"$from"}
    echo "$to" | sed 's|//|/|; s|^/||; s|^$|.|'
}

# fill TEMPLATE NAME=VALUE...: prints it with each @NAME@ replaced, as CMakeLists.txt does too.
fill() {
    local text setting
    text=$(<"$1")
    for setting in "${@:2}"; do
        while [[ $text == *"@${setting%%=*}@"* ]]; do
            text=${text%%"@${setting%%=*}@"*}${setting#*=}${text#*"@${setting%%=*}@"}
        done
    done
    printf '%s\n' "$text"
}

version=$("$cargo" pkgid --locked -p qic-capi | sed 's/.*[@#]//')
case ${USE_CARGO_C:-} in
    0) make_directly ;;
    1) make_with_cargo_c ;;
    '') if ! is_apple && has_recent_cargo_c; then make_with_cargo_c; else make_directly; fi ;;
    *) die "USE_CARGO_C must be 0 or 1, not '$USE_CARGO_C'" ;;
esac

lib=$stage$libdir
mkdir -p "$lib"/{pkgconfig,cmake/qic} "$stage$prefix/include"
cp -RP "$made"/usr/lib/libqic.* "$lib"
cp -R "$made"/usr/include/. "$stage$prefix/include"
# Copies keep the modes of the checkout and of the build, which follow a user's umask.
find "$stage$prefix/include" -type d -exec chmod 755 {} +
find "$stage$prefix/include" -type f -exec chmod 644 {} +
chmod 755 "$lib/$(shared_name)"
chmod 644 "$lib/libqic.a"
finish_archive "$made/usr/lib/libqic.a" "$lib/libqic.a"

libraries=$(system_libraries)
pointer_bits=$("$rustc" --target "$rust_target" --print cfg | sed -n 's/^target_pointer_width="\(.*\)"$/\1/p')
soname=$(shared_name 1) run_path= pc_libdir=$libdir
if is_apple; then soname=@rpath/$soname run_path=' -Wl,-rpath,${libdir}'; fi
if [[ $libdir == "$prefix"/* ]]; then pc_libdir='${prefix}'${libdir#"$prefix"}; fi
escaped() { printf '%s\n' "$1" | sed 's/ /\\ /g'; }

fill packaging/qic.pc.in VERSION="$version" PREFIX="$(escaped "$prefix")" LIBDIR="$(escaped "$pc_libdir")" \
    INCLUDEDIR='${prefix}/include' RUN_PATH="$run_path" SYSTEM_LIBRARIES="$libraries" >"$lib/pkgconfig/qic.pc"
for name in qicConfig.cmake qicConfigVersion.cmake; do
    fill "packaging/cmake/$name.in" VERSION="$version" POINTER_SIZE=$((pointer_bits / 8)) \
        INCLUDEDIR_FROM_LIBDIR="$(relative_path "$libdir" "$prefix/include")" ARCHIVE=libqic.a \
        SHARED="$(shared_name "$version")" SONAME="$soname" IMPORT_LIBRARY= SYSTEM_LIBRARIES="$libraries" \
        >"$lib/cmake/qic/$name"
done
