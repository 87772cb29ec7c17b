#!/usr/bin/env bash
# Under node: C tests that emcc links with the library of `make wasm`, and a CMake project by emcmake.
. tests/cross/c-tests.sh
out=target/cross/emscripten

# Debian 12's is too old for the objects that Rust makes.
need_emscripten() {
    if command -v emcc >/dev/null; then return; fi
    PATH=$tools/emscripten/bin:$PATH
    if command -v emcc >/dev/null; then return; fi
    command -v micromamba >/dev/null || die "this test needs emcc 4 or micromamba on PATH"
    micromamba create --quiet -y -p "$tools/emscripten" -c conda-forge emscripten=4.0.9
}

echo "== emscripten"
need_system wasm
need_emscripten
rm -rf "$out"
scripts/cross-library.sh wasm "$profile" "$out"
for library in libqic libqic-portable; do
    for source in examples-c/hello-*.c tests/c/{values,symbols}.c; do
        program=$out/$(basename "$source" .c)-$library.js
        emcc "${c_flags[@]}" -sALLOW_MEMORY_GROWTH -sSTACK_SIZE=1MB "$source" "$out/$library.a" -o "$program"
        run_c_program node "$program"
    done
done

# Cargo must be the one to turn LTO off, or it would leave bitcode in the archive.
unset RUSTFLAGS
export CARGO_PROFILE_RELEASE_LTO=false CARGO_PROFILE_RELEASE_OPT_LEVEL=0
cp -r tests/consumers/fetch-content "$out/project"
cp examples-c/hello-*.c "$out/project"
emcmake cmake -S "$out/project" -B "$out/build" -DQIC_URL=unused -DFETCHCONTENT_SOURCE_DIR_QIC="$PWD" \
    -DQIC_RUSTC="$(command -v "$RUSTC")" -DCMAKE_EXE_LINKER_FLAGS="-sALLOW_MEMORY_GROWTH -sSTACK_SIZE=1MB"
cmake --build "$out/build"
for program in "$out"/build/*-static.js; do run_c_program node "$program"; done
