#!/usr/bin/env bash
# Prints include/qic.h as capi/ defines it.
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/setup.sh
need_cbindgen

sources=()
for module in $(sed -n 's/^pub mod \(.*\);$/\1/p' capi/src/lib.rs); do
    for file in "capi/src/$module.rs" "capi/src/$module"/*.rs; do
        if [ -f "$file" ]; then sources+=("$file"); fi
    done
done

# cbindgen warns of every private item that it skips, so its messages show only on failure.
messages=$(mktemp)
trap 'rm -f "$messages"' EXIT
declarations=$(cbindgen --config capi/cbindgen.toml capi/src/lib.rs 2>"$messages") ||
    { cat "$messages" >&2; exit 1; }

cat capi/header/opening.h
awk -f scripts/header.awk <(echo "$declarations") "${sources[@]}"
echo
cat capi/header/closing.h
