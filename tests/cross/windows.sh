#!/usr/bin/env bash
# Under Wine: the C tests on qic.dll and on the static library, and the stored vectors.
. tests/cross/c-tests.sh
. tests/cross/wine.sh
out=target/cross/windows
# These need fork, setrlimit, a clock() that counts CPU time, and a Rust that allocates by malloc.
skipped=(fork limits growth no-memory)

# Programs that import no variables need no dllimport, under any compiler.
dll_exports_only_qic_functions() {
    local imports
    imports=$(x86_64-w64-mingw32-nm --defined-only "$out/libqic.dll.a")
    [[ $imports == *' T qic_encoder_new'* ]]
    diff <(sed -n 's/.* I __imp_//p' <<<"$imports" | sort) <(sed -n 's/.* T qic_/qic_/p' <<<"$imports" | sort) ||
        die "qic.dll exports more than qic_* functions"
}

echo "== windows, without the C tests: ${skipped[*]}"
need_system windows
rm -rf "$out"
scripts/cross-library.sh windows "$profile" "$out"
dll_exports_only_qic_functions
run_vectors --no-run
compile_c_programs "${skipped[@]}"
for name in "${programs[@]}"; do
    link_c_program "$name" "$out/$name-dll.exe" -static "$out/libqic.dll.a" -lpthread &
    link_c_program "$name" "$out/$name-static.exe" -static "$out/libqic.a" -lpthread \
        -lws2_32 -luserenv -lntdll -ldbghelp -Wl,--gc-sections
    wait $!
done
# Its server ends by itself, a moment after the last program.
trap 'wineserver --wait' EXIT
start_wine "$PWD/$out"
for name in "${programs[@]}"; do
    run_c_program wine "$out/$name-dll.exe"
    run_c_program wine "$out/$name-static.exe"
done
run_vectors --config "target.$target.runner='wine'"
