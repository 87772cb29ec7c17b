#!/usr/bin/env bash
# demo.sh [FILE]: round-trips a photograph as blocks and as values, beside other coders. Without FILE
# it is a generated one. A JPEG's own coefficients go through the blocks too; it, and any other kind
# of FILE, then goes through the example program that suits it.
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

has_header() { ${CC:-cc} ${CPPFLAGS:-} -E -include "$1" -x c /dev/null >/dev/null 2>&1; }
can_read_jpeg() { has_header jpeglib.h && has_header zlib.h; }

if [ "$(od -An -N3 -tx1 "$file" | tr -d ' \n')" = ffd8ff ]; then
    can_read_jpeg || (need_packages libjpeg-dev zlib1g-dev) || true
    if can_read_jpeg; then
        program=qic-jpeg
    else
        echo "Without the headers of libjpeg and zlib (libjpeg-dev, zlib1g-dev), this JPEG is packed as plain bytes."
    fi
fi

# compare NAME: builds and runs that program. Fails if it leaves the file to the example program.
compare() {
    local status=0 other_form=3
    build "target/c/$1" || exit
    "target/c/$1" "$file" || status=$?
    [ $status = 0 ] || [ $status = $other_form ] || exit $status
    return $status
}

blocks=demo-blocks
if has_header jpeglib.h; then
    blocks=demo-blocks-libjpeg
    if has_header jpegint.h; then blocks=demo-blocks-huffman; fi
fi
case $program in
    qic-gray) if compare $blocks && compare demo-values; then exit; fi ;;
    qic-jpeg) compare $blocks || true ;;
esac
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
