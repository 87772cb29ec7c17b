#!/usr/bin/env bash
# stage.sh STAGE PREFIX LIBDIR: builds everything that is installed, below a new folder STAGE.
# It uses a recent cargo-c if there is one; USE_CARGO_C=1 demands that, and USE_CARGO_C=0 forbids it.
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/setup.sh
stage=$1 prefix=$2 libdir=$3
cargo=${CARGO:-cargo}
umask 022

# Either way first makes a tree for the prefix /usr, since cargo-c compiles anew when a path changes.
made=$(mktemp -d)
trap 'rm -rf "$made"' EXIT

make_with_cargo_c() {
    has_recent_cargo_c || die "USE_CARGO_C=1 needs cargo-c $oldest_cargo_c or later on PATH"
    local destdir=$PWD/target/cinstall
    rm -rf "$destdir"
    # Not `cargo cinstall`, which may prefer another one in Cargo's own folder.
    cargo-cinstall cinstall -p qic-capi --release --locked --destdir "$destdir" --prefix /usr --libdir lib
    mv "$destdir/usr" "$made"
}

make_directly() {
    local version description system_libraries
    CARGO_TARGET_DIR=$PWD/target scripts/build-library.sh release --locked
    version=$("$cargo" pkgid --locked -p qic-capi | sed 's/.*[@#]//')
    description=$(sed -n 's/^description = "\(.*\)"$/\1/p' capi/Cargo.toml)
    system_libraries=$("${RUSTC:-rustc}" --crate-type staticlib --print native-static-libs \
        --color never -o "$made/empty.a" - </dev/null 2>&1 | sed -n 's/^note: native-static-libs: //p')
    mkdir -p "$made/usr/lib/pkgconfig"
    find include -type f -exec install -D -m 644 {} "$made/usr/{}" \;
    install -m 644 target/release/libqic.a "$made/usr/lib"
    install -m 755 target/release/libqic.so "$made/usr/lib/libqic.so.$version"
    ln -s "libqic.so.$version" "$made/usr/lib/libqic.so"
    ln -s "libqic.so.$version" "$made/usr/lib/libqic.so.${version%%.*}"
    sed -e "s|@VERSION@|$version|; s|@DESCRIPTION@|$description|; s|@SYSTEM_LIBRARIES@|$system_libraries|" \
        packaging/qic.pc.in >"$made/usr/lib/pkgconfig/qic.pc"
}

case ${USE_CARGO_C:-} in
    0) make_directly ;;
    1) make_with_cargo_c ;;
    '') if has_recent_cargo_c; then make_with_cargo_c; else make_directly; fi ;;
    *) die "USE_CARGO_C must be 0 or 1, not '$USE_CARGO_C'" ;;
esac

lib=$stage$libdir
mkdir -p "$lib" "$stage$prefix/include"
cp -a "$made"/usr/lib/. "$lib"
cp -a "$made"/usr/include/. "$stage$prefix/include"
# cargo-c keeps the modes of the checkout and of the build, which follow a user's umask.
find "$stage$prefix/include" -type f -exec chmod 644 {} +
chmod 755 "$lib"/libqic.so
chmod 644 "$lib/libqic.a" "$lib/pkgconfig/qic.pc"
scripts/slim-archive.sh "$made/usr/lib/libqic.a" "$lib/libqic.a"

{
    pc_libdir=${libdir/#"$prefix"\//'${prefix}'/}
    printf 'prefix=%s\nlibdir=%s\n' "${prefix// /\\ }" "${pc_libdir// /\\ }"
    # The C compiler adds libgcc_s and libc itself, and libgcc_s has no form for `cc -static`.
    sed -E '/^(prefix|libdir)=/d; /^Libs.private:/ s/ -l(gcc_s|c)\b//g' "$made/usr/lib/pkgconfig/qic.pc"
} >"$lib/pkgconfig/qic.pc"

version=$(sed -n 's/^Version: //p' "$lib/pkgconfig/qic.pc")
includedir=$(realpath --canonicalize-missing --no-symlinks --relative-to="$libdir" "$prefix/include")
# The fifth byte of an ELF file is 1 for 32 bits and 2 for 64.
pointer_size=$((4 * $(od -An -tu1 -j4 -N1 "$lib/libqic.so")))
mkdir -p "$lib/cmake/qic"
for template in packaging/cmake/*.in; do
    text=$(<"$template")
    text=${text//@VERSION@/"$version"}
    text=${text//@POINTER_SIZE@/$pointer_size}
    echo "${text//@INCLUDEDIR_FROM_LIBDIR@/"$includedir"}" >"$lib/cmake/qic/$(basename "$template" .in)"
done
