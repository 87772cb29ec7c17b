#!/usr/bin/env bash
# Today's example programs decode what those of every release wrote. It needs jbigkit-bin.
set -euo pipefail
. scripts/setup.sh
programs=$PWD/target/c
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# decode KIND IN OUT
decode() {
    case $1 in
        pack) "$programs/qic-pack" -d "$2" -o "$3" ;;
        jbig) LD_PRELOAD=$programs/libqic-jbig.so jbgtopbm "$2" "$3" ;;
        fax) LD_PRELOAD=$programs/libqic-jbig.so jbgtopbm85 "$2" "$3" ;;
        *) "$programs/qic-$1" decode "$2" "$3" ;;
    esac
}

for sums in "$PWD"/tests/vectors/examples/*/decoded.sha256; do
    for vector in "${sums%/*}"/*.bin; do
        name=$(basename "$vector" .bin)
        decode "${name%%-*}" "$vector" "$work/$name" || die "$vector no longer decodes"
    done
    (cd "$work" && sha256sum --check --strict --quiet "$sums") || die "wrong content from ${sums%/*}"
    rm "$work"/*
done
