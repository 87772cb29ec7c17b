#!/usr/bin/env bash
# A short run of the example codecs' fuzzer, from its seeds and with a fixed seed for its choices.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
tests/fuzz/codecs/build.sh "$work/codecs" "$work/seeds"
mkdir -p tests/fuzz/artifacts
"$work/codecs" -seed=1 -runs=3000 -close_fd_mask=2 \
    -artifact_prefix=tests/fuzz/artifacts/codecs- "$work/seeds" >"$work/log" 2>&1 ||
    { tail -n 60 "$work/log"; exit 1; }
tail -n 1 "$work/log"
