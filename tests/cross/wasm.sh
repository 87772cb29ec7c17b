#!/usr/bin/env bash
# Under node, with and without SIMD: the C tests, linked by clang for WASI, and the stored vectors.
. tests/cross/c-tests.sh
out=target/cross/wasm
# These need threads, fork, setrlimit or a clock() that counts CPU time.
skipped=(cold-start fork growth limits no-memory wavefront)
c_flags+=(--target=wasm32-wasi)
link_flags=(-Wl,-z,stack-size=1048576,--stack-first)
# With fast calls, node 20 may collect its WASI object in the middle of one, and abort.
node=(node --no-warnings --no-turbo-fast-api-calls --experimental-wasi-unstable-preview1
    "$PWD/tests/cross/run-wasm.mjs")

# No call of libqic is known to panic, so a library that does stands in for it.
a_panic_traps() {
    sed 's/other_length_of_panic/qic_length_of_panic/' tests/consumers/second-rust-library/other.rs |
        "$RUSTC" --edition 2024 --crate-type staticlib --target "$target" - -o "$out/panics.a"
    "$cc" "${c_flags[@]}" tests/cross/panic.c "$out/panics.a" -o "$out/panic.wasm"
    [[ $("${node[@]}" "$out/panic.wasm" 2>&1 || true) == *'RuntimeError: unreachable'* ]] || die "no trap"
}

# check_level LEVEL LIBRARY RUST_FLAGS. The C test `version` holds the library to QIC_CPU.
check_level() {
    local name
    for name in "${programs[@]}"; do
        link_c_program "$name" "$out/$name-$1.wasm" "$out/$2" "${link_flags[@]}"
        QIC_CPU=$1 run_c_program "${node[@]}" "$out/$name-$1.wasm"
    done
    RUSTFLAGS="${RUSTFLAGS:-} $3" run_vectors --config "target.$target.runner=[$(printf "'%s'," "${node[@]}")]"
}

echo "== wasm, without the C tests: ${skipped[*]}"
need_system wasm
need_packages clang lld wasi-libc libclang-rt-dev-wasm32
command -v node >/dev/null || need_packages nodejs
export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld
rm -rf "$out"
scripts/cross-library.sh wasm "$profile" "$out"
compile_c_programs "${skipped[@]}"
check_level portable libqic-portable.a ''
check_level simd128 libqic.a -Ctarget-feature=+simd128
a_panic_traps
