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

# What the kernels name, with all that the compiler takes it to imply.
named=$(grep -rhoP 'target_feature\(enable = "\K[^"]*' src | tr , '\n' | grep -v neon | sort -u)
used=$(comm -13 <(features) <(features -Ctarget-feature="$(sed 's/^/+/' <<<"$named" | paste -sd,)"))
grep -qx ssse3 <<<"$used" || die "the kernels' features were not found"

expect avx2-pext $intel
expect avx2 max,vendor=AuthenticAMD,family=23
expect avx2-pext $intel,-pclmulqdq,-fma,-f16c,-movbe,-adx
expect portable qemu64
# Without xsave, no system keeps the wide registers.
for feature in $used xsave; do
    expect portable "$intel,-${feature/lzcnt/abm}"
done
exit $failed
