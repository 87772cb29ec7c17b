#!/usr/bin/env bash
# build.sh PROGRAM SEEDS: builds the example codecs' fuzzer, and writes its seeds to a folder.
set -euo pipefail
cd "$(dirname "$0")/../../.."
. scripts/setup.sh
need_packages clang libjpeg-dev libjpeg-turbo-progs zlib1g-dev
need_packages "libclang-rt-$(clang -dumpversion | cut -d. -f1)-dev"

codecs=(audio bilevel gray video jpeg)
"${MAKE:-make}" --silent "${codecs[@]/#/target/c/qic-}"
python3 -B tests/fuzz/codecs/seeds.py target/c "$2"

compile=(clang -std=c99 -Wall -Wextra -Werror -O1 -g -Iinclude -Iexamples-c
    -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
objects=()
mkdir -p "$(dirname "$1")"
for folder in "${codecs[@]}" common pnm released; do
    for source in examples-c/$folder/*.c; do
        [ "$source" != examples-c/common/command_line.c ] || continue
        objects+=("$1-$folder-$(basename "$source" .c).o")
        "${compile[@]}" -include tests/fuzz/codecs/redirect.h -Dmain="${folder}_main" \
            -c "$source" -o "${objects[-1]}"
    done
done
"${compile[@]}" tests/fuzz/codecs/{main,run}.c "${objects[@]}" target/lib/libqic.a -ljpeg -lz -o "$1"
