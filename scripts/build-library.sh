#!/usr/bin/env bash
# build-library.sh PROFILE [CARGO_ARGUMENT...]: Cargo's static and shared library.
# `make` and `make install` both come here, so that neither compiles what the other has.
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/system.sh

name=-soname,$(shared_name 1)
if is_apple; then name=-install_name,@rpath/$(shared_name 1); fi

# Naming the crate types leaves out the Rust one, which would prevent LTO.
exec "${CARGO:-cargo}" rustc -p qic-capi --profile "$@" --crate-type staticlib,cdylib \
    -- -C "link-arg=-Wl,$name"
