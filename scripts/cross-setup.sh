# Functions that install Rust for other systems into the tool cache. Source this file after setup.sh.

cross_sysroot=$tools/cross-rust/usr
cross_rustc=$cross_sysroot/bin/cross-rustc

# use_own_apt_lists ARCHITECTURES: fetches package lists into this folder, and sets $apt to use them.
use_own_apt_lists() {
    command -v apt-get >/dev/null || die "the cross toolchains come from Debian 12's packages"
    chmod 755 .
    mkdir -p lists/partial
    apt=(-o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD" -o "APT::Sandbox::User=$(id -un)"
        -o "APT::Architectures=$1")
    apt-get "${apt[@]}" -qq update
}

# Debian's rustc has standard libraries for other CPUs. Installing them would add architectures to
# dpkg and put a second rustc on PATH, so they are only unpacked, into the cache.
need_cross_rustc() (
    if [ -x "$cross_rustc" ]; then return; fi
    local work archive runtime
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    cd "$work"
    echo "Unpacking Debian's rustc into $tools/cross-rust (once)" >&2
    use_own_apt_lists "$(dpkg --print-architecture),arm64,i386"
    dependency() { apt-cache "${apt[@]}" depends "$1" | awk -v name="$2" '$1 == "Depends:" && $2 ~ name { print $2 }'; }
    runtime=$(dependency libstd-rust-web-dev ^libstd-rust-web-)
    need_packages "$(dependency "$runtime" ^libllvm)"
    apt-get "${apt[@]}" -qq download rustc-web rust-web-src "$runtime" libstd-rust-web-dev{,:arm64,:i386}
    for archive in *.deb; do dpkg-deb --extract "$archive" root; done
    cat >root/usr/bin/cross-rustc <<'WRAPPER'
#!/bin/sh
usr=$(realpath "$(dirname "$0")/..")
LD_LIBRARY_PATH=$usr/lib:$usr/lib/$(uname -m)-linux-gnu exec "$usr/bin/rustc" --sysroot "$usr" "$@"
WRAPPER
    chmod +x root/usr/bin/cross-rustc
    rm -rf "$tools/cross-rust"
    mkdir -p "$tools"
    mv root "$tools/cross-rust"
)

# need_cross_std TARGET: builds a standard library that Debian has no package of.
need_cross_std() (
    local libdir=$cross_sysroot/lib/rustlib/$1/lib work
    need_cross_rustc
    if [ -d "$libdir" ]; then return; fi
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    cd "$work"
    echo "Building Rust's standard library for $1 into $tools/cross-rust (once)" >&2
    printf '%s\n' '[package]' 'name = "empty"' 'edition = "2024"' '[lib]' 'path = "empty.rs"' >Cargo.toml
    touch empty.rs
    local crates=std,test
    case $1 in
        wasm32-*) crates+=,panic_abort ;;
        # Only tests take these, to see that programs link.
        *-apple-* | *-msvc) crates=std && export CARGO_PROFILE_RELEASE_OPT_LEVEL=0 ;;
    esac
    # LTO needs the bitcode.
    RUSTC=$cross_rustc RUSTC_BOOTSTRAP=1 RUSTFLAGS=-Cembed-bitcode=yes "${CARGO:-cargo}" build --quiet \
        --release -Zbuild-std=$crates --target "$1" --target-dir built
    mkdir -p lib "${libdir%/*}"
    rm "built/$1"/release/deps/libempty-*
    cp "built/$1"/release/deps/*.{rlib,rmeta} lib
    mv lib "$libdir"
)

# What rustup would ship beside the standard library for musl: the C library and an unwinder.
# GCC's unwinder needs glibc, so this takes LLVM's, which lacks only one of glibc's functions.
need_musl_runtime() (
    local libdir=$cross_sysroot/lib/rustlib/x86_64-unknown-linux-musl/lib work object
    if [ -d "$libdir/self-contained" ]; then return; fi
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    musl-gcc -O2 -fPIC -c scripts/fprintf-chk.c -o "$work/fprintf-chk.o"
    cd "$work"
    use_own_apt_lists "$(dpkg --print-architecture)"
    apt-get "${apt[@]}" -qq download libunwind-14-dev
    dpkg-deb --extract ./*.deb root
    mkdir self-contained
    cp root/usr/lib/llvm-14/lib/libunwind.a self-contained
    ar rs self-contained/libunwind.a fprintf-chk.o
    ln -s /usr/lib/x86_64-linux-musl/{*crt*.o,libc.a} self-contained
    for object in crt{begin,end}{,S}.o; do cp "$(musl-gcc -print-file-name=$object)" self-contained; done
    mv self-contained "$libdir"
)

# need_system windows|musl|wasm|macos|msvc: its C compiler, and a RUSTC with its standard library. Sets $target and $cc.
need_system() {
    case $1 in
        windows)
            target=x86_64-pc-windows-gnu cc=x86_64-w64-mingw32-gcc
            command -v $cc >/dev/null || need_packages gcc-mingw-w64-x86-64-win32
            ;;
        musl)
            target=x86_64-unknown-linux-musl cc=musl-gcc
            command -v $cc >/dev/null || need_packages musl-tools
            ;;
        wasm) target=wasm32-unknown-unknown cc=clang ;;
        macos) target=aarch64-apple-darwin cc=clang ;;
        msvc) target=x86_64-pc-windows-msvc cc=clang ;;
        *) die "unknown system '$1'" ;;
    esac
    export RUSTC=${RUSTC:-rustc}
    if [ "$RUSTC" != "$cross_rustc" ] && [ -d "$(rust_libdir)" ]; then return; fi
    RUSTC=$cross_rustc
    need_cross_std $target
    if [ "$1" = musl ]; then need_musl_runtime; fi
}

rust_libdir() { "$RUSTC" --print target-libdir --target "$target"; }
