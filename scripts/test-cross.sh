#!/usr/bin/env bash
# test-cross.sh [aarch64] [i686] [s390x]: runs the core's tests on other CPUs.
# s390x, the big-endian one, runs only if named: building its standard library takes minutes.
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/setup.sh
command -v apt-get >/dev/null || die "make test-cross takes its toolchains from Debian 12's packages"
sysroot=$tools/cross-rust/usr

# Debian's rustc has standard libraries for other CPUs. Installing them would add architectures to
# dpkg and put a second rustc on PATH, so they are only unpacked, into the cache.
unpack_rustc() (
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

# cross_test CPU DEBIAN_ARCHITECTURE QEMU CARGO_ARGUMENTS...
cross_test() {
    local cpu=$1 target=$1-unknown-linux-gnu
    need_packages qemu-user "gcc-$cpu-linux-gnu" "libc6-dev-$2-cross"
    echo "== $cpu${QIC_CPU:+, QIC_CPU=$QIC_CPU}"
    # Linked statically, so that the host's own libraries for that CPU cannot get mixed in.
    RUSTC=$sysroot/bin/cross-rustc CARGO_TARGET_DIR=target/cross "${CARGO:-cargo}" test --locked \
        --config "target.$target.linker='$cpu-linux-gnu-gcc'" \
        --config "target.$target.runner='$3'" \
        --config "target.$target.rustflags=['-Ctarget-feature=+crt-static']" \
        --target "$target" -p qic-core "${@:4}"
}

[ -x "$sysroot/bin/cross-rustc" ] || unpack_rustc
[ $# -gt 0 ] || set -- aarch64 i686
for cpu in "$@"; do
    case $cpu in
        aarch64)
            cross_test aarch64 arm64 qemu-aarch64 --tests
            QIC_CPU=portable cross_test aarch64 arm64 qemu-aarch64 --test vectors
            ;;
        i686) cross_test i686 i386 qemu-i386 --test vectors ;;
        s390x) RUSTC_BOOTSTRAP=1 cross_test s390x s390x qemu-s390x -Zbuild-std=std --test vectors ;;
        *) die "unknown CPU '$cpu': choose from aarch64, i686 and s390x" ;;
    esac
done
