#!/usr/bin/env bash
# build.sh PROGRAM SEEDS: builds the example codecs' fuzzer, and writes its seeds to a folder.
set -euo pipefail
cd "$(dirname "$0")/../../.."
. scripts/setup.sh
need_packages clang libjpeg-dev libjpeg-turbo-progs
need_packages "libclang-rt-$(clang -dumpversion | cut -d. -f1)-dev"

codecs=(audio bilevel gray video jpeg)
"${MAKE:-make}" --silent "${codecs[@]/#/target/c/qic-}"
python3 -B tests/fuzz/codecs/seeds.py target/c "$2"

compile=(clang -std=c99 -Wall -Wextra -Werror -O1 -g -Iinclude -Iexamples-c -Iexamples-c/jpeg
    -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
objects=()
mkdir -p "$(dirname "$1")"
for codec in "${codecs[@]}"; do
    objects+=("$1-$codec.o")
    "${compile[@]}" -DSOURCE="\"qic-$codec.c\"" -DRUN="run_$codec" -Dcodec_entry="enter_$codec" \
        -c tests/fuzz/codecs/codec.c -o "${objects[-1]}"
done
"${compile[@]}" tests/fuzz/codecs/main.c "${objects[@]}" target/lib/libqic.a -ljpeg -o "$1"
