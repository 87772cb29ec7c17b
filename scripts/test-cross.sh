#!/usr/bin/env bash
# test-cross.sh [aarch64] [i686] [windows] [musl] [wasm] [macos] [msvc] [aarch64-all] [emscripten] [s390x]:
# runs tests on other CPUs and systems. The last three run only if named, since each takes minutes.
# s390x is the big-endian one.
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/setup.sh
. scripts/cross-setup.sh
export RUSTC=$cross_rustc CARGO_TARGET_DIR=target/cross

# test_cpu CPU DEBIAN_ARCHITECTURE QEMU CARGO_ARGUMENTS...
test_cpu() {
    local cpu=$1 target=$1-unknown-linux-gnu
    need_packages qemu-user "gcc-$cpu-linux-gnu" "libc6-dev-$2-cross"
    echo "== $cpu${QIC_CPU:+, QIC_CPU=$QIC_CPU}"
    # Linked statically, so that the host's own libraries for that CPU cannot get mixed in.
    "${CARGO:-cargo}" test --locked \
        --config "target.$target.linker='$cpu-linux-gnu-gcc'" \
        --config "target.$target.runner='$3'" \
        --config "target.$target.rustflags=['-Ctarget-feature=+crt-static']" \
        --target "$target" -p qic-core "${@:4}"
}

need_cross_rustc
[ $# -gt 0 ] || set -- aarch64 i686 windows musl wasm macos msvc
for name in "$@"; do
    case $name in
        aarch64)
            # Only the kernels differ there, and the unit tests hold each to its portable twin.
            test_cpu aarch64 arm64 qemu-aarch64 --lib --test vectors
            QIC_CPU=portable test_cpu aarch64 arm64 qemu-aarch64 --test vectors
            ;;
        aarch64-all) test_cpu aarch64 arm64 qemu-aarch64 --tests ;;
        i686) test_cpu i686 i386 qemu-i386 --test vectors ;;
        s390x) RUSTC_BOOTSTRAP=1 test_cpu s390x s390x qemu-s390x -Zbuild-std=std --test vectors ;;
        windows | musl | wasm | macos | msvc | emscripten) bash "tests/cross/$name.sh" ;;
        *) die "unknown name '$name': choose from aarch64, i686, windows, musl, wasm, macos, msvc, aarch64-all, emscripten and s390x" ;;
    esac
done
