#!/usr/bin/env bash
# stage.sh STAGE PREFIX LIBDIR: builds everything that is installed, below a new folder STAGE.
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/setup.sh
stage=$1 prefix=$2 libdir=$3
need_cargo_c
umask 022

# cargo-c compiles anew whenever a path changes, so it always gets the same ones.
made=$PWD/target/cinstall
rm -rf "$made"
"${CARGO:-cargo}" cinstall -p qic-capi --release --locked --destdir "$made" --prefix /usr --libdir lib
lib=$stage$libdir
mkdir -p "$lib" "$stage$prefix/include"
cp -a "$made"/usr/lib/. "$lib"
cp -a "$made"/usr/include/. "$stage$prefix/include"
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
