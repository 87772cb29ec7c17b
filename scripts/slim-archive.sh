#!/usr/bin/env bash
# slim-archive.sh IN.a OUT.a [MORE.a...]
# Rust's static library carries all of its standard library as global symbols, which collide with
# those of any other Rust library. This links it into one object that keeps only what the qic_*
# functions reach, and makes every other symbol local. What they need of MORE.a goes in too.
set -euo pipefail
input=$1 output=$2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# readelf, because nm hands objects with embedded bitcode to a plug-in that may be too old.
"${READELF:-readelf}" --wide --syms "$input" |
    awk '$5 == "GLOBAL" && $7 != "UND" && $8 ~ /^qic_/ { print $8 }' | sort -u >"$work/exports"
# Section groups are dissolved: the final link would merge them by name with another library's.
"${LD:-ld}" -r --gc-sections --force-group-allocation --strip-debug \
    $(sed 's/^/--undefined=/' "$work/exports") "$input" "${@:3}" -o "$work/qic.o"
"${OBJCOPY:-objcopy}" --keep-global-symbols="$work/exports" \
    --remove-section=.llvmbc --remove-section=.llvmcmd "$work/qic.o"
"${AR:-ar}" rcsD "$work/libqic.a" "$work/qic.o"
cat "$work/libqic.a" >"$output"
