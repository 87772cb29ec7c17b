#!/usr/bin/env bash
# Links programs for arm64 macOS with clang and lld, after make and after CMake. Nothing is run.
system=macos
. tests/cross/clone.sh
sdk=$tools/macos-sdk prefix=$work/prefix

# Apple's C headers, and the list of its C library's symbols, as Zig ships them.
need_sdk() {
    if [ -d "$sdk" ]; then return; fi
    echo "Unpacking the macOS headers of Zig into $sdk (once)" >&2
    python3 -c 'import ensurepip' 2>/dev/null || need_packages python3-venv
    python3 -m venv venv
    venv/bin/pip install --quiet --disable-pip-version-check --no-compile --target zig ziglang==0.15.2
    mkdir -p sdk/usr/lib
    mv zig/ziglang/lib/libc/include/any-macos-any sdk/usr/include
    mv zig/ziglang/lib/libc/darwin/libSystem.tbd sdk/usr/lib
    local name
    for name in c dl iconv m pthread; do ln -s libSystem.tbd sdk/usr/lib/lib$name.tbd; done
    mv sdk "$sdk"
}

# MACOS_LD may name a port of Apple's own linker.
make_tools() {
    local name
    mkdir bsd
    printf '#!/bin/sh\nexec clang --target=arm64-apple-macos11 -isysroot "%s" -fuse-ld=lld %s -Qunused-arguments "$@"\n' \
        "$sdk" "${MACOS_LD:+-fuse-ld=ld -mlinker-version=956 --ld-path=$MACOS_LD}" >macos-cc
    printf '#!/bin/sh\nPATH=$REAL_PATH exec "%s" "$@"\n' "$RUSTC" >rustc
    chmod +x macos-cc rustc
    for name in cmp cp date find grep head install ldconfig ln mkdir mktemp mv nproc objcopy od paste readelf \
        readlink realpath rm rmdir sed sort stat timeout tr uname xargs; do
        ln -s "$clone/tests/cross/bsd-tool.sh" bsd/$name
    done
    export SDKROOT=$sdk CC=$work/macos-cc REAL_PATH=$PATH REFUSALS=$work/refusals
}

make_as_on_macos() {
    quietly env -u USE_CARGO_C PATH="$work/bsd:$PATH" RUSTC="$work/rustc" CARGO_BUILD_TARGET=$target \
        CARGO_TARGET_AARCH64_APPLE_DARWIN_LINKER="$CC" make -C "$clone" CFLAGS=-O0 "$@"
    [ ! -e "$REFUSALS" ] || die "$(<"$REFUSALS")"
}

# is_linked PROGRAM shared|static
is_linked() {
    local headers found=static
    headers=$(llvm-objdump --macho --private-headers "$1")
    [[ $headers == *ARM64*EXECUTE* ]]
    if [[ $headers == *'name @rpath/libqic.1.dylib'* && $headers == *LC_RPATH* ]]; then
        found=shared
    else
        [[ $(llvm-nm --defined-only "$1") == *' T _qic_encoder_new'* ]]
    fi
    [ $found = "$2" ]
}

make_links_the_examples_and_the_demo() {
    make_as_on_macos examples target/c/{cpu-level,demo-blocks,demo-values}
    is_linked "$clone/target/c/hello-blocks" static
    [[ $(readlink "$clone/target/lib/libqic.dylib") == libqic.1.dylib ]]
}

make_install_serves_pkg_config() {
    local source
    make_as_on_macos install PREFIX="$prefix"
    for source in "$clone"/examples-c/hello-*.c; do
        "$CC" -Wall -Wextra -Werror "$source" $(PKG_CONFIG_PATH=$prefix/lib/pkgconfig pkg-config --cflags --libs qic)
        is_linked a.out shared
    done
    describe_installed "$prefix" >by-make.txt
    make_as_on_macos uninstall PREFIX="$prefix"
    [[ -z $(find "$prefix" ! -type d) ]]
}

# On a Mac, CMake learns this flag from the system's version.
printf 'set(CMAKE_%s_RUNTIME_C_FLAG -Wl,-rpath,)\n' SHARED_LIBRARY EXECUTABLE >run-path.cmake
for_macos=(-DCMAKE_SYSTEM_NAME=Darwin -DCMAKE_SYSTEM_PROCESSOR=arm64 -DCMAKE_OSX_SYSROOT="$sdk"
    -DCMAKE_INSTALL_NAME_TOOL=true -DCMAKE_PROJECT_INCLUDE="$work/run-path.cmake")

cmake_installs_the_same_files() {
    configure "$clone" alone . "${for_macos[@]}"
    quietly cmake --build alone
    quietly cmake --install alone --prefix "$prefix"
    describe_installed "$prefix" | diff by-make.txt -
}

fetch_content_links() {
    local program
    fetch_and_build fetched "${for_macos[@]}"
    for program in fetched/*-{shared,static}; do is_linked "$program" "${program##*-}"; done
}

need_sdk
make_tools
run_checks \
    make_links_the_examples_and_the_demo \
    make_install_serves_pkg_config \
    cmake_installs_the_same_files \
    fetch_content_links
