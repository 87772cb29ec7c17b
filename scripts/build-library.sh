#!/usr/bin/env bash
# build-library.sh PROFILE [CARGO_ARGUMENT...]: Cargo's libqic.a and libqic.so for this machine.
# `make` and `make install` both come here, so that neither compiles what the other has.
set -euo pipefail
cd "$(dirname "$0")/.."

# Naming the crate types leaves out the Rust one, which would prevent LTO.
exec "${CARGO:-cargo}" rustc -p qic-capi --profile "$@" --crate-type staticlib,cdylib \
    -- -C link-arg=-Wl,-soname,libqic.so.1
