#!/usr/bin/env bash
# JBIG-KIT's own tools, with libqic preloaded in place of their QM coder.
# It needs jbigkit-bin, jbigkit-testdata and libjbig-dev.
set -euo pipefail

shim=$PWD/target/c/libqic-jbig.so
data=/usr/share/jbigkit-testdata
old_fax=$PWD/tests/vectors/examples/1.0.0/fax-page.bin
if ! command -v pbmtojbg >/dev/null || [[ ! -d $data || ! -f $shim ]]; then
    echo "jbig-shim.sh: install jbigkit-bin, jbigkit-testdata and libjbig-dev" >&2
    exit 1
fi
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
trap 'echo "jbig-shim.sh: line $LINENO failed" >&2' ERR
cc=("${CC:-cc}" -std=c99 -Wall -Wextra -Werror)
sources=tests/programs/jbig-shim
"${cc[@]}" $sources/feed.c -ljbig -o "$folder/feed"
"${cc[@]}" -Iinclude -Itests/c $sources/give-up.c -ljbig -o "$folder/give-up"
"${cc[@]}" -Iinclude -Itests/c -shared -fPIC $sources/give-up.c -ljbig -o "$folder/give-up.so"
"${cc[@]}" $sources/plug-in-host.c -ldl -o "$folder/plug-in-host"
"${cc[@]}" -Iinclude -Itests/c $sources/in-turn.c -ljbig -o "$folder/in-turn"
for type_size in 14 22 36; do
    PYTHONPATH=tests/programs/codecs python3 -B $sources/letter.py $type_size >"$folder/letter$type_size.pbm"
done
cd "$folder"

shimmed() { LD_PRELOAD=$shim "$@"; }
size() { wc -c <"$1"; }

# round_trip IMAGE OPTION...: leaves qm.jbg and qic.jbg, and their decoded image in expected.
round_trip() {
    local image=$1
    shift
    pbmtojbg "$@" "$image" qm.jbg
    jbgtopbm qm.jbg expected
    shimmed pbmtojbg "$@" "$image" qic.jbg
    shimmed jbgtopbm qic.jbg actual
    cmp expected actual
}

for page in 1 2 3 4 5 6 7 8; do
    jbgtopbm $data/ccitt$page.jbg page$page.pbm
    for options in "" -q "-q -s 2376"; do
        round_trip page$page.pbm $options
        cmp page$page.pbm actual
        (($(size qic.jbg) < $(size qm.jbg)))
    done
done
for letter in letter*.pbm; do
    round_trip "$letter"
    (($(size qic.jbg) < $(size qm.jbg)))
done

round_trip page2.pbm -q -s 1       # a packet for each row, some of a single bin
round_trip page2.pbm -p 0          # without prediction
round_trip page2.pbm -r            # contexts forgotten after each stripe
round_trip page2.pbm -q -p 72      # the two-line template
round_trip page2.pbm -d 5 -o 0     # more layers, in another order
round_trip $data/test-t82.pbm -q   # the template moves
round_trip $data/sandra.pgm -d 2   # eight planes, each with its own contexts
printf 'P4\n1 1\n\x80' >dot.pbm
round_trip dot.pbm

# Pieces of any size, which part some 0xFF from its stuffing or its marker.
round_trip page2.pbm -s 2
tail -c $((1728 * 2376 / 8)) expected >pixels
for step in 1 2 3 61; do shimmed ./feed $step <qic.jbg | cmp - pixels; done

# The fax profile, also with a height that is corrected late.
for options in "" "-Y 3000 2375" "-Y 3000 100"; do
    shimmed pbmtojbg85 $options page2.pbm qic.jbg
    shimmed jbgtopbm85 qic.jbg actual
    tail -c "$(size pixels)" actual | cmp - pixels
done

# Coders that are interrupted or given up, and used again. The QM coder shows that libjbig allows it.
./give-up
shimmed ./give-up
shimmed ./plug-in-host ./give-up.so

# One decoder goes back and forth between release 1.0's model and today's.
shimmed jbgtopbm85 "$old_fax" fax.pbm
shimmed pbmtojbg85 -s 32 fax.pbm new-fax.jbg
tail -c $((200 * 120 / 8)) fax.pbm >pixels
shimmed ./in-turn "$old_fax" new-fax.jbg "$old_fax" | cmp - <(cat pixels pixels pixels)

# refused DECODER FILE
refused() {
    local status=0
    shimmed "$1" "$2" actual 2>errors || status=$?
    ((status == 1))
    grep -q 'damaged, or is standard JBIG' errors
}
refused jbgtopbm $data/ccitt1.jbg

# A last stripe with more in it than its rows: the height in the header goes from 2376 to 2312.
shimmed pbmtojbg -f -r -s 2376 page2.pbm qic.jbg
printf '\x08' | dd of=qic.jbg bs=1 seek=11 conv=notrunc status=none
refused jbgtopbm qic.jbg
refused jbgtopbm85 qic.jbg
