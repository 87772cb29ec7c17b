# Functions that install Rust for other systems into the tool cache. Source this file after setup.sh.

cross_sysroot=$tools/cross-rust/usr
cross_rustc=$cross_sysroot/bin/cross-rustc

# Debian's rustc has standard libraries for other CPUs. Installing them would add architectures to
# dpkg and put a second rustc on PATH, so they are only unpacked, into the cache.
need_cross_rustc() (
    if [ -x "$cross_rustc" ]; then return; fi
    command -v apt-get >/dev/null || die "the cross toolchains come from Debian 12's packages, and there is no apt here"
    local work archive runtime
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    cd "$work"
    chmod 755 .
    mkdir -p lists/partial
    local apt=(-o "Dir::State::Lists=$work/lists" -o "Dir::Cache=$work" -o "APT::Sandbox::User=$(id -un)"
        -o "APT::Architectures=$(dpkg --print-architecture),arm64,i386")
    echo "Unpacking Debian's rustc into $tools/cross-rust (once)" >&2
    apt-get "${apt[@]}" -qq update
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
    # LTO needs the bitcode.
    RUSTC=$cross_rustc RUSTC_BOOTSTRAP=1 RUSTFLAGS=-Cembed-bitcode=yes "${CARGO:-cargo}" build --quiet \
        --release -Zbuild-std=std,test --target "$1" --target-dir built
    mkdir -p lib "${libdir%/*}"
    rm "built/$1"/release/deps/libempty-*
    cp "built/$1"/release/deps/*.{rlib,rmeta} lib
    mv lib "$libdir"
)
