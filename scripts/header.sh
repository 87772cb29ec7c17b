#!/usr/bin/env bash
# Prints include/qic.h as capi/ defines it.
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/setup.sh
need_cbindgen

# modules_in FILE: the files of its public modules, in order.
modules_in() {
    local module
    for module in $(sed -n "s|^pub mod \(.*\);$|${1%/*}/\1|p" "$1"); do
        if [ -d "$module" ]; then modules_in "$module/mod.rs"; else echo "$module.rs"; fi
    done
}
mapfile -t sources < <(modules_in capi/src/lib.rs)

# cbindgen warns of every private item that it skips, so its messages show only on failure.
messages=$(mktemp)
trap 'rm -f "$messages"' EXIT
declarations=$(cbindgen --config capi/cbindgen.toml capi/src/lib.rs 2>"$messages") ||
    { cat "$messages" >&2; exit 1; }

cat capi/header/opening.h
awk -f scripts/header.awk <(echo "$declarations") "${sources[@]}"
echo
cat capi/header/closing.h
