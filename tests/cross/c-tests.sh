# Sourced by the tests of another system, which set the compiler $cc and the folder $out.
set -euo pipefail
. scripts/setup.sh
. scripts/cross-setup.sh
# These flags only shorten the build. PROFILE=release tests the very one that ships.
profile=${PROFILE:-dev}
if [ "$profile" = dev ]; then export RUSTFLAGS="-Cdebug-assertions=off -Cdebuginfo=0 -Clto=off"; fi
c_flags=(-std=c99 -O1 -Wall -Wextra -Werror -Iinclude -Iexamples-c)

# compile_c_programs [SKIPPED_TEST...]: makes $out/NAME.o, and lists the names in $programs.
compile_c_programs() {
    local source name sources=()
    programs=()
    for source in tests/c/*.c examples-c/hello-*.c; do
        name=$(basename "$source" .c)
        if [[ " $* " != *" $name "* ]]; then programs+=("$name") sources+=("${source%.c}"); fi
    done
    printf '%s\n' "${sources[@]}" |
        xargs -P "$(nproc)" -I{} bash -c '"${@:3}" -c "$1.c" -o "$2/${1##*/}.o"' - {} "$out" "$cc" "${c_flags[@]}"
}

# link_c_program NAME OUTPUT LINKER_ARGUMENT...
link_c_program() {
    "$cc" "${c_flags[@]}" "$out/$1.o" $(sed -n 's|^// harness-flags:||p' "tests/c/$1.c" 2>/dev/null) \
        "${@:3}" -o "$2"
}

run_c_program() {
    local start=$SECONDS
    "$@" >"$out/log" 2>&1 || die "$* failed: $(<"$out/log")"
    # The fence would turn a panic into a status, which a test of bad input might accept.
    if grep -A1 'panicked at' "$out/log"; then die "$* panicked"; fi
    echo "ok, $((SECONDS - start)) s: $*"
}

run_vectors() {
    "${CARGO:-cargo}" test --locked --profile "$profile" --target "$target" --target-dir target/cross \
        -p qic-core --test vectors "$@"
}
