#!/usr/bin/env bash
# fuzz.sh SECONDS JOBS [TARGET...]: runs each fuzz target, or those named, JOBS at a time.
# Corpora grow in tests/fuzz/corpus. Logs and findings go to tests/fuzz/artifacts.
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/setup.sh
[[ ${1:-} =~ ^[1-9][0-9]*$ && ${2:-} =~ ^[1-9][0-9]*$ ]] || die "SECONDS and JOBS are numbers from 1 up"
cargo=${CARGO:-cargo} jobs=$2
export duration=$1 corpus=tests/fuzz/corpus artifacts=tests/fuzz/artifacts
export programs=target/fuzz/$(rustc --print host-tuple)/release
shift 2

known=($(basename -s .rs tests/fuzz/targets/*.rs) codecs)
[ $# -gt 0 ] || set -- "${known[@]}"
for target in "$@"; do
    [[ " ${known[*]} " = *" $target "* ]] || die "unknown target '$target': choose from ${known[*]}"
done

if [ "$*" != codecs ]; then
    need_packages g++ clang libclang-dev
    command -v cargo-fuzz >/dev/null || install_tool cargo-fuzz 0.13.2
    "$cargo" run --quiet --locked -p qic-abi-tests --example write-seeds -- $corpus
    # Optimised, with overflow checks and the address sanitizer, which stable Rust has behind this switch.
    # Tracing comparisons is slow, and no guide through entropy-coded bytes.
    RUSTC_BOOTSTRAP=1 "$cargo" fuzz build --fuzz-dir tests/fuzz --target-dir "$PWD/target/fuzz" \
        --release --debug-assertions --no-trace-compares --codegen-units 16
fi
if [[ " $* " = *" codecs "* ]]; then tests/fuzz/codecs/build.sh "$programs/codecs" $corpus/codecs; fi

run() {
    local log=$artifacts/$1.log quiet=() longest=8192
    # A saved model of values is long.
    if [ "$1" = model ]; then longest=32768; fi
    # The codecs give a message for every file that they refuse.
    if [ "$1" = codecs ]; then quiet=(-close_fd_mask=2); fi
    if nice "$programs/$1" -max_total_time="$duration" -max_len=$longest -len_control=0 -timeout=30 \
        -malloc_limit_mb=128 -entropic_scale_per_exec_time=1 \
        -artifact_prefix="$artifacts/$1-" "${quiet[@]}" "$corpus/$1" >"$log" 2>&1; then
        echo "$1: nothing found. $(grep DONE "$log" | tr -s '\t' ' ')"
    else
        tail -n 60 "$log"
        echo "FAILED: $1. See $log, and give the input that it names to $programs/$1"
        return 1
    fi
}
export -f run
mkdir -p $artifacts
printf '%s\n' "$@" | xargs -n 1 -P "$jobs" bash -c 'run "$0"'
