#!/usr/bin/env bash
# CMake's FetchContent and Cargo each take libqic by its git URL, with nothing installed.
. tests/programs/install/clone.sh
build_without_optimising
host=$(rustc -vV | sed -n 's/^host: //p')

configure() { cmake -S project -B "$1" -DQIC_URL="file://$origin" "${@:2}"; }
static_globals() { nm --extern-only --defined-only --format=just-symbols "$1/_deps/qic-build/libqic.a"; }

fetch_content_builds_the_examples() {
    cp -r "$clone/tests/consumers/fetch-content" project
    cp "$clone"/examples-c/hello-*.c project
    quietly configure build
    quietly cmake --build build
    codes_blocks build/blocks-shared
    codes_blocks build/blocks-static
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
    [ ! -e shipped/include ]
}

cmake_installs_what_make_does() {
    # The clone's own release build is the optimised one that other tests share.
    rm "$clone/target/release"
    ln -s "$work/build/_deps/qic-build/cargo/release" "$clone/target/release"
    ln -s "$work/build/_deps/qic-build/cargo/$host" "$clone/target/$host"
    mkdir alone
    ln -s "$work/build/_deps/qic-build/cargo" alone/cargo
    quietly cmake -S "$clone" -B alone -DCMAKE_INSTALL_LIBDIR=lib
    quietly cmake --build alone
    DESTDIR=$work/by-cmake quietly cmake --install alone --prefix "/opt/q ic"
    CARGO_BUILD_TARGET=$host quietly make -C "$clone" install DESTDIR="$work/by-make" PREFIX="/opt/q ic"
    diff <(describe_installed by-make) <(describe_installed by-cmake)
    quietly cmake -S project -B found -DCMAKE_PREFIX_PATH="$work/by-cmake/opt/q ic"
    quietly cmake --build found
    codes_values found/values-shared
    codes_values found/values-static
}

# rust_target_is TARGET CLANG_TARGET SYSTEM
rust_target_is() {
    quietly cmake -S "$clone/tests/consumers/rust-target" -B "for-$1" -DCMAKE_SYSTEM_NAME="$3" \
        -DCMAKE_SYSTEM_PROCESSOR="${2%%-*}" -DCMAKE_C_COMPILER=clang -DCMAKE_C_COMPILER_TARGET="$2" \
        -DCMAKE_RC_COMPILER=llvm-rc
    [[ $(<"for-$1/target") == "$1" ]] || die "for $2, CMake chose $(<"for-$1/target")"
    rustc --target "$1" --print cfg >/dev/null
}

the_target_follows_the_compiler() {
    rust_target_is aarch64-pc-windows-gnullvm aarch64-w64-windows-gnu Windows
    rust_target_is x86_64-pc-windows-gnu x86_64-w64-windows-gnu Windows
    rust_target_is aarch64-pc-windows-msvc aarch64-pc-windows-msvc Windows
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
    # Its unit tests need no file that was left out.
    cp -r "$CARGO_TARGET_DIR/package/qic-core-$(sed -n 's/^version = "\(.*\)"$/\1/p' "$clone/Cargo.toml")" packaged
    quietly cargo check --lib --profile test --manifest-path packaged/Cargo.toml
}

run_checks \
    fetch_content_builds_the_examples \
    a_second_build_links_nothing \
    the_project_can_ship_the_shared_library \
    cmake_installs_what_make_does \
    the_target_follows_the_compiler \
    cargos_own_archive_links_too \
    a_wrong_target_is_explained \
    core_serves_as_a_crate
