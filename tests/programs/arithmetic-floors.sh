#!/usr/bin/env bash
# The arithmetic coder's stated costs hold. They take 200 million symbols, so this uses the
# optimised library, on one CPU level.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
"${CC:-cc}" -std=c99 -Wall -Wextra -Werror -O2 -Iinclude tests/programs/arithmetic-floors/main.c \
    target/lib/libqic.a -lpthread -ldl -lm -o "$work/floors"
"$work/floors"
