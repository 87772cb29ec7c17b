#!/usr/bin/env bash
# Compiles the C in docs/guide.md, and runs it under guide/main.c.
set -euo pipefail
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
awk '/^```/ { code = $0 == "```c"; next } code' docs/guide.md >"$folder/guide.h"
"${CC:-cc}" -std=c99 -Wall -Wextra -Werror -Iinclude -Itests/c -I"$folder" \
    tests/programs/guide/main.c target/lib/libqic.a -lpthread -ldl -lm -o "$folder/guide"
"$folder/guide"
