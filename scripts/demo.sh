#!/usr/bin/env bash
# demo.sh [FILE]: round-trips a photograph as values, beside a range coder. Without FILE it is a
# generated one; any other kind of FILE goes through the example program that suits it.
set -euo pipefail
. scripts/setup.sh
file=${1:-}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
build() { "${MAKE:-make}" --silent --no-print-directory "$@"; }

if [ -z "$file" ]; then
    file=target/demo-photograph.pgm
    build $file
fi
[ -f "$file" ] && [ -r "$file" ] || die "cannot read the file '$file'"
[[ $file == /* ]] || file=./$file

case $(head -c 12 "$file" | LC_ALL=C tr -c 'A-Z0-9' .) in
    P[14].*) program=qic-bilevel ;;
    P[25].*) program=qic-gray ;;
    RIFF????WAVE) program=qic-audio ;;
    YUV4MPEG2*) program=qic-video ;;
    *) program=qic-pack ;;
esac
if [ "$(od -An -N3 -tx1 "$file" | tr -d ' \n')" = ffd8ff ]; then
    program=qic-jpeg
    need_packages libjpeg-dev zlib1g-dev
fi

if [ $program = qic-gray ]; then
    build target/c/demo-values
    status=0
    target/c/demo-values "$file" || status=$?
    # That status is for the forms of PGM that only qic-gray reads.
    [ $status = 3 ] || exit $status
fi
build target/c/$program target/c/cpu-level

# timed COMMAND...: runs it, and prints how long that took.
timed() {
    local TIMEFORMAT=%3R ms
    { time "$@" >&3 2>&3; } 3>&2 2>"$work/seconds" || exit
    ms=$((10#$(tr -cd 0-9 <"$work/seconds")))
    awk -v ms=$((ms > 0 ? ms : 1)) -v bytes="$size" \
        'BEGIN { printf "%d ms, %.1f MB/s with start-up and file access", ms, bytes / ms / 1e3 }'
}

size=$(($(wc -c <"$file")))
printf '\n%s on %s\n' $program "${file#./}"
if [ $program = qic-pack ]; then
    encoding=$(timed target/c/qic-pack -q -o "$work/coded" "$file")
    decoding=$(timed target/c/qic-pack -q -d -o "$work/decoded" "$work/coded")
    echo "encoded: $size -> $(($(wc -c <"$work/coded"))) bytes in $encoding, CPU level $(target/c/cpu-level)"
    echo "decoded in $decoding"
else
    target/c/$program -v encode "$file" "$work/coded" 2>&1
    target/c/$program -v decode "$work/coded" "$work/decoded" 2>&1
fi
cmp "$file" "$work/decoded" || die "the round trip changed the file"
echo "The round trip gave the same $size bytes."
