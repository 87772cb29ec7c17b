#!/usr/bin/env bash
# CMake's FetchContent and Cargo each take libqic by its git URL, with nothing installed.
. tests/programs/install/clone.sh
build_without_optimising

configure() { cmake -S project -B "$1" -DQIC_URL="file://$origin" "${@:2}"; }
static_globals() { nm --extern-only --defined-only --format=just-symbols "$1/_deps/qic-build/libqic.a"; }

fetch_content_builds_the_values_example() {
    cp -r "$clone/tests/consumers/fetch-content" project
    cp "$clone/examples-c/hello-values.c" project
    quietly configure build
    quietly cmake --build build
    codes_values build/values-shared
    codes_values build/values-static
    needs_shared_library build/values-shared
    if needs_shared_library build/values-static; then false; fi
    if static_globals build | grep -v '^qic_'; then die "libqic.a defines the symbols above"; fi
    [[ -z $(git -C build/_deps/qic-src status --porcelain --ignored) ]]
}

a_second_build_links_nothing() {
    touch before
    quietly cmake --build build
    [[ -z $(find build/values-* -newer before) ]]
}

the_project_can_ship_the_shared_library() {
    quietly cmake --install build --prefix shipped
    LD_LIBRARY_PATH=shipped/lib codes_values shipped/bin/values-shared
}

# As on a system without bash or GNU's linker.
cargos_own_archive_links_too() {
    quietly configure build -DQIC_SLIM_ARCHIVE=OFF
    quietly cmake --build build
    codes_values build/values-static
    [[ $(readelf --wide --syms build/values-static) == *GLOBAL*rust_eh_personality* ]]
}

a_wrong_target_is_explained() {
    fails_with 'QIC_RUST_TARGET' configure cross -DCMAKE_SYSTEM_NAME=Linux
    fails_with 'rustup target add' configure unknown -DQIC_RUST_TARGET=m68k-unknown-linux-gnu
}

core_serves_as_a_crate() {
    # Dependencies stay built from one run to the next.
    export CARGO_TARGET_DIR=$checkout/target/install-test
    cp -r "$clone/tests/consumers/rust" .
    sed "s|@URL@|file://$origin|" rust/Cargo.toml.in >rust/Cargo.toml
    quietly cargo run --manifest-path rust/Cargo.toml
    quietly cargo package --locked --manifest-path "$clone/Cargo.toml" -p qic-core
}

run_checks \
    fetch_content_builds_the_values_example \
    a_second_build_links_nothing \
    the_project_can_ship_the_shared_library \
    cargos_own_archive_links_too \
    a_wrong_target_is_explained \
    core_serves_as_a_crate
