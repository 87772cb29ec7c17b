#!/usr/bin/env bash
# cross-library.sh windows|musl|wasm PROFILE FOLDER: builds the libraries for that system into FOLDER.
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/setup.sh
. scripts/cross-setup.sh
system=$1 profile=$2 folder=$3
need_system "$system"
built=target/cross/$target/${profile/#dev/debug}

build() {
    "${CARGO:-cargo}" rustc --locked -p qic-capi --profile "$profile" --target "$target" \
        --target-dir target/cross --crate-type "$1"
    mkdir -p "$folder"
}

if [ "$system" = windows ]; then
    build staticlib,cdylib
    cp "$built"/{qic.dll,libqic.dll.a,libqic.a} "$folder"
elif [ "$system" = wasm ]; then
    build staticlib
    cp "$built/libqic.a" "$folder/libqic-portable.a"
    RUSTFLAGS="${RUSTFLAGS:-} -Ctarget-feature=+simd128" build staticlib
    cp "$built/libqic.a" "$folder"
else
    build staticlib
    # musl has no unwinder, so Rust's goes into the archive. A native toolchain uses its compiler's.
    unwinder=("$(rust_libdir)/self-contained/libunwind.a")
    [ -f "$unwinder" ] || unwinder=()
    scripts/slim-archive.sh "$built/libqic.a" "$folder/libqic.a" "${unwinder[@]}"
fi
