#!/usr/bin/env bash
# test.sh [lint] [rust] [programs] [sanitizers]: the parts of `make test`. Default: all of them.
# Every step runs even after a failure, and the failures are listed at the end.
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/setup.sh
cargo=${CARGO:-cargo} make=${MAKE:-make}
passed=0 failures=()

step() {
    local start=$SECONDS
    printf '\n== %s\n' "$*"
    if "$@"; then passed=$((passed + 1)); else failures+=("$*"); fi
    echo "== $((SECONDS - start)) s: $*"
}

lint() {
    step "$cargo" fmt --all --check
    step "$cargo" clippy --locked --workspace --all-targets -- -D warnings
    if [ -f tests/fuzz/Cargo.toml ]; then
        step "$cargo" fmt --manifest-path tests/fuzz/Cargo.toml --check
        step "$cargo" clippy --manifest-path tests/fuzz/Cargo.toml --all-targets -- -D warnings
    fi
    step env RUSTDOCFLAGS="-D warnings" "$cargo" doc --locked --no-deps -p qic-core
    step scripts/lint-python.sh
}

rust() {
    step "$cargo" test --locked --workspace --no-fail-fast
}

programs() {
    local script
    step "$make" --silent examples
    for script in tests/programs/*.sh; do step bash "$script"; done
}

# The example programs again, built with the sanitizers. Those reserve terabytes of address space,
# so a script puts no cap on it while QIC_SANITIZED is set.
sanitizers() {
    local script
    step "$make" --silent examples SANITIZE=1
    # Not status 1, which is how a program refuses bad input.
    local -x ASAN_OPTIONS=exitcode=99:allocator_may_return_null=1 UBSAN_OPTIONS=exitcode=99
    for script in $(grep -lw target/c tests/programs/*.sh); do
        step env QIC_SANITIZED=1 bash "$script"
    done
}

[ $# -gt 0 ] || set -- lint rust programs sanitizers
need_packages $(grep -hv '^#' scripts/packages/{bench,test}.txt)
for component in fmt clippy; do
    "$cargo" $component --version >/dev/null 2>&1 || rustup component add "${component/fmt/rustfmt}"
done
for part in "$@"; do
    case $part in
        lint | rust | programs | sanitizers) $part ;;
        *) die "unknown part '$part': choose from lint, rust, programs and sanitizers" ;;
    esac
done

echo
for failure in "${failures[@]}"; do echo "FAILED: $failure"; done
echo "steps: $passed passed, ${#failures[@]} failed"
[ ${#failures[@]} = 0 ]
