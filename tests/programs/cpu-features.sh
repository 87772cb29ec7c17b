#!/usr/bin/env bash
# With any one CPU feature hidden, the library runs and writes the same bytes. If the kernels are
# compiled for that feature, it leaves them alone.
set -euo pipefail
. scripts/setup.sh
[ "$(uname -m)" = x86_64 ] || { echo "note: only x86-64 has optional features"; exit; }
need_packages qemu-user
unset QIC_CPU
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
ulimit -c 0

"${CC:-cc}" -std=c99 -Wall -Wextra -Werror -O1 -Iinclude tests/programs/cpu-features/kernels.c \
    target/lib/libqic.a -lpthread -ldl -lm -o "$work/kernels"
native=$("$work/kernels")

# The C library's own choice of routines does not stand every mask, so it keeps to SSE2.
export GLIBC_TUNABLES=glibc.cpu.hwcaps=-AVX2,-AVX,-SSE4_2,-SSE4_1,-SSSE3,-BMI2,-AVX_Fast_Unaligned_Load
intel=max,vendor=GenuineIntel
failed=0

# expect LEVEL CPU
expect() {
    local found
    found=$(qemu-x86_64 -cpu "$2" "$work/kernels") || found="status $?"
    [ "$found" = "$1 ${native#* }" ] || { echo "$2: $found, not $1 ${native#* }" >&2; failed=1; }
}

features() { rustc --print cfg "$@" | sed -n 's/^target_feature="\(.*\)"/\1/p' | sort; }

# What these lists of features name, with all that the compiler takes it to imply.
implied() {
    local named
    named=$(tr , '\n' | grep -v neon | sort -u | sed 's/^/+/' | paste -sd,)
    comm -13 <(features) <(features -Ctarget-feature="$named")
}

lists=$(grep -rhoP 'target_feature\(enable = "\K[^"]*' src)
used=$(grep -v avx512 <<<"$lists" | implied)
all=$(implied <<<"$lists")
grep -qx ssse3 <<<"$used" && grep -qx f16c <<<"$all" || die "the kernels' features were not found"

# qemu has no AVX-512 to hide, so for that level only the source can be checked.
for feature in $all; do
    grep -qF "is_x86_feature_detected!(\"$feature\")" src/engine/kernels/level.rs ||
        { echo "the kernels use $feature, which is not detected" >&2; failed=1; }
done

expect avx2-pext $intel
expect avx2 max,vendor=AuthenticAMD,family=23
expect avx2-pext $intel,-pclmulqdq,-fma,-f16c,-movbe,-adx
expect portable qemu64
# Without xsave, no system keeps the wide registers.
for feature in $used xsave; do
    expect portable "$intel,-${feature/lzcnt/abm}"
done
exit $failed
