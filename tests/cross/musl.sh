#!/usr/bin/env bash
# The C tests and the stored vectors, as static programs on musl.
. tests/cross/c-tests.sh
out=target/cross/musl
# The first would stop a thread inside a static program's malloc; the second only compares times.
skipped=(fork growth)
link_flags=(-static -Wl,--eh-frame-hdr)

# No call of libqic is known to panic, so a library that does is put through the same steps.
a_panic_unwinds() {
    sed 's/other_length_of_panic/qic_length_of_panic/' tests/consumers/second-rust-library/other.rs |
        "$RUSTC" --edition 2024 --crate-type staticlib --target "$target" - -o "$out/panics.a"
    scripts/slim-archive.sh "$out/panics.a" "$out/slim.a" "$(rust_libdir)/self-contained/libunwind.a"
    "$cc" "${c_flags[@]}" tests/cross/panic.c "$out/slim.a" "${link_flags[@]}" -o "$out/panic"
    run_c_program "$out/panic"
}

echo "== musl, without the C tests: ${skipped[*]}"
need_system musl
rm -rf "$out"
scripts/cross-library.sh musl "$profile" "$out"
compile_c_programs "${skipped[@]}"
for name in "${programs[@]}"; do
    link_c_program "$name" "$out/$name" "$out/libqic.a" "${link_flags[@]}"
    [[ $(readelf --dynamic "$out/$name") != *NEEDED* ]] || die "$name is not static"
    run_c_program "$out/$name"
done
a_panic_unwinds
run_vectors
QIC_CPU=portable run_vectors
