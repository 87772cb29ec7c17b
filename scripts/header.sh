#!/usr/bin/env bash
# header.sh FOLDER: writes there the headers of include/qic that capi/ defines.
set -euo pipefail
. "$(dirname "$0")/setup.sh"
[ $# = 1 ] || die "usage: header.sh FOLDER"
mkdir -p "$1"
folder=$(realpath "$1")
cd "$(dirname "$0")/.."
need_cbindgen

# files_of MODULE...: the files of these modules and of their public ones, in order.
files_of() {
    local module
    for module in "$@"; do
        if [ -d "capi/src/$module" ]; then
            files_of $(sed -n "s|^pub mod \(.*\);$|$module/\1|p" "capi/src/$module/mod.rs")
        else
            echo "capi/src/$module.rs"
        fi
    done
}

# Each header's opening comment, and then the modules that it declares.
sources=(
    capi/header/packet.h $(files_of packet status)
    capi/header/frame.h $(files_of frame)
    capi/header/enumerative.h $(files_of study/table study/enumerative)
    capi/header/arithmetic.h $(files_of study/arithmetic)
    capi/header/study.h $(files_of study/pump_family)
)

# cbindgen warns of every private item that it skips, so its messages show only on failure.
messages=$(mktemp)
trap 'rm -f "$messages"' EXIT
declarations=$(cbindgen --config capi/cbindgen.toml capi/src/lib.rs 2>"$messages") ||
    { cat "$messages" >&2; exit 1; }

FOLDER=$folder awk -f scripts/header.awk <(echo "$declarations") "${sources[@]}"
