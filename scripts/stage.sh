#!/usr/bin/env bash
# stage.sh STAGE PREFIX LIBDIR: builds everything that is installed, below a new folder STAGE.
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/setup.sh
stage=$1 prefix=$2 libdir=$3
need_cargo_c
umask 022

"${CARGO:-cargo}" cinstall -p qic-capi --release --locked \
    --destdir "$stage" --prefix "$prefix" --libdir "$libdir"
lib=$stage$libdir
scripts/slim-archive.sh "$lib/libqic.a" "$lib/libqic.a"

# The C compiler adds these itself, and libgcc_s has no static form for `cc -static`.
sed -i -E '/^Libs.private:/ { s/ -lgcc_s\b//g; s/ -lc\b//g }' "$lib/pkgconfig/qic.pc"

version=$(sed -n 's/^Version: //p' "$lib/pkgconfig/qic.pc")
includedir=$(realpath --canonicalize-missing --no-symlinks --relative-to="$libdir" "$prefix/include")
mkdir -p "$lib/cmake/qic"
for template in packaging/cmake/*.in; do
    text=$(<"$template")
    text=${text//@VERSION@/"$version"}
    echo "${text//@INCLUDEDIR_FROM_LIBDIR@/"$includedir"}" >"$lib/cmake/qic/$(basename "$template" .in)"
done
