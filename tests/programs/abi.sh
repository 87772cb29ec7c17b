#!/usr/bin/env bash
# The headers declare exactly what the library exports, and break nothing in any release's baseline.
set -euo pipefail
. scripts/setup.sh
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
baselines=(tests/abi/baselines/*.abi)

# keeps BASELINE INCLUDE_DIR. Options after the baseline's last are left out, and all else must match.
keeps() {
    local last_option
    last_option=$(sed -n "/<class-decl name='qic_options'/,/<\/class-decl>/s/.*<var-decl name='\([^']*\)'.*/\1/p" "$1" | tail -1)
    scripts/abi.sh "$2" "$last_option" >"$work/seen.abi" || die "cannot read the ABI of $2"
    abidiff --no-added-syms --harmless "$1" "$work/seen.abi"
}

# edited SED_SCRIPT: leaves a changed copy of the headers in $work/include.
edited() {
    cp -r include "$work"
    sed -i "$1" "$work"/include/qic/*.h
    if diff -rq include "$work/include" >/dev/null; then die "the edit $1 changes nothing"; fi
}

diff <(scripts/abi.sh include | sed -n "s/.*<elf-symbol name='\([^']*\)' type='func-type'.*/\1/p" | sort) \
    <(nm --dynamic --defined-only --format=just-symbols target/lib/libqic.so | sort) ||
    die "the headers (<) and the library (>) have different functions"

version=$(sed -n 's/^#define QIC_VERSION_[A-Z]* \([0-9]*\)$/\1/p' include/qic/packet.h | paste -sd.)
[ -f "tests/abi/baselines/$version.abi" ] || die "version $version has no baseline: run make abi-baseline"

for baseline in "${baselines[@]}"; do
    keeps "$baseline" include || die "the ABI breaks $baseline; see docs/stability.md"
done

# The comparison must allow appended options, and notice each kind of break, also beside them.
append='s/^} qic_options;/    void *(*later_call)(void *argument,\n size_t size);\n    int later;\n&/'
edited "$append"
for baseline in "${baselines[@]}"; do
    keeps "$baseline" "$work/include" || die "$baseline refuses appended options"
done
for edit in \
    's/define QIC_ERR_STATE -2/define QIC_ERR_STATE -20/' \
    's/uint32_t contexts;/uint64_t contexts;/' \
    's/ int32_t model;/ uint32_t model;/' \
    's/ int32_t level;/ int32_t model;/; t; s/ int32_t model;/ int32_t level;/' \
    's/uint32_t carry;/uint32_t inserted;\n&/' \
    '/uint32_t carry;/d' \
    's/^} qic_pump_report;/    double later;\n&/' \
    's/^uint32_t qic_version(void)/uint32_t qic_version(int extra)/' \
    '/^void qic_encoder_free/d'; do
    edited "$edit"
    sed -i "$append" "$work/include/qic/packet.h"
    for baseline in "${baselines[@]}"; do
        if keeps "$baseline" "$work/include" >/dev/null; then die "$baseline missed the edit $edit"; fi
    done
done
