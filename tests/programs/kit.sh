#!/usr/bin/env bash
# The kit's C layer and the program qi, against the published values.
# install.sh runs this with --installed: then qi and the drop-in programs, which hold most of those
# values, are built against the library that pkg-config finds.
set -Eeuo pipefail
trap 'echo "kit.sh: line $LINENO failed" >&2' ERR
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cc=("${CC:-cc}" -std=c99 -O2 -Wall -Wextra -Werror)

if [[ ${1:-} == --installed ]]; then
    read -ra library <<<"$(pkg-config --cflags --libs qic) -lm"
    qi=$work/qi
    "${cc[@]}" examples-c/kit/*.c examples-c/kit/qi/*.c examples-c/common/fail.c "${library[@]}" -o "$qi"
    drop_ins=(published pumps)
else
    library=(-Iinclude target/lib/libqic.a -lpthread -ldl -lm)
    qi=target/c/qi
    drop_ins=(layer)
    [[ -z ${QIC_SANITIZED:-} ]] || cc+=(-fsanitize=address,undefined -fno-sanitize-recover=all)
fi

complain() { echo "kit.sh: $*" >&2 && exit 1; }

# says "ARGUMENTS" TEXT...: each text is in the output.
says() {
    local output text
    output=$("$qi" $1)
    for text in "${@:2}"; do
        [[ $(tr -s ' ' <<<"$output") == *"$text"* ]] || complain "qi $1 does not say '$text':"$'\n'"$output"
    done
}

# refuses "ARGUMENTS" CAUSE
refuses() {
    local status=0
    "$qi" $1 >"$work/out" 2>"$work/err" </dev/null || status=$?
    [[ $status == 1 && ! -s $work/out && $(<"$work/err") == *"qi: "*"$2"* ]] ||
        complain "qi $1 gave status $status and: $(<"$work/err")"
}

drop_in_programs_pass() {
    local name
    for name in "${drop_ins[@]}"; do
        "${cc[@]}" -Iexamples-c/kit -Itests/c "tests/programs/kit/$name.c" examples-c/kit/*.c \
            "${library[@]}" -o "$work/$name"
        "$work/$name"
    done
}

the_programs_in_the_manual_run() {
    local page
    for page in kit arithmetic; do
        awk '/^```/ { code = $0 == "```c"; next } code' docs/study/$page.md >"$work/$page.c"
        "${cc[@]}" -Iexamples-c/kit "$work/$page.c" examples-c/kit/*.c "${library[@]}" -o "$work/$page"
    done
    [[ $("$work/kit") == "index 43 of 56, in 6 bits" ]]
    [[ $("$work/arithmetic") == "decoded as it arrives" ]]
}

the_published_run_comes_out() {
    says "n1k k518 ci10" "0xBE5B299D * 2^987" "index 1018.5726 bits" "excess 1.18e-07 bits" \
        "additions 506" "tapered 0.0826 bits"
}

# The kit's C library printed exponents of three digits.
every_column_of_table_c1_comes_out() {
    paste tests/reference/kit-{binomials,excess}.tsv | awk 'NR > 1 {
        sub(/e[-+]0/, substr($11, 8, 2), $11)
        print $2 ".", ($5 ? "* " : "") $3 ":", $4, "-", $6 ":", $4, "=", $8, $9, $10, $11
    }' >"$work/published"
    "$qi" n1k dg1-20 dg100-110 dg300-310 dg500-510 | awk '$1 ~ /^[0-9]+\.$/ { $1 = $1; print }' >"$work/ours"
    [[ $(wc -l <"$work/published") == 53 ]]
    diff "$work/published" "$work/ours"
}

every_coder_runs() {
    local length
    says "n306 r6 cr3" "written in 791" "exact 790.9985 bits"
    says "n20 cf3" "exact 61.0774 bits"
    says "n20 cp3" "exact 61.0774 bits"
    says "n100 r2 cm3" "exact 100.0000 bits"
    says "n64k k8 cs3" "exact 112.7002 bits"
    for length in "n1 k0" "n1 k1" "n33 k33 r4294967295" "n3k k1 s0"; do
        [[ $("$qi" $length ci2 cs2 cr2 cm2 cf2 cp2 dg | grep -c "every input came back") == 6 ]]
    done
}

tutorials_rank_and_unrank() {
    says tb00101001 "add Q(7, 3) = 35" "index is 43 of 56" "string is 00101001 again"
    says th0x29 "index is 43 of 56"
    says tb "index is 43 of 56" "string is 11010110 again" <<<"1101 0110" 2>/dev/null
    says thDEADBEEF01234567 "is 1101111010101101101111101110111100000001001000110100010101100111 again"
    says tp2031 "index is 13 of 24" "permutation is 2,0,3,1 again"
    says "tp$(seq -s, 19 -1 0)" "permutation is $(seq -s, 19 -1 0) again"
}

bad_arguments_are_refused() {
    says "" "usage: qi"
    says "n8 --help" "usage: qi"
    refuses "n1k" "no command"
    refuses "cx" "unknown argument 'cx'"
    refuses "n ci" "'n' lacks a number"
    refuses "n-1 ci" "'n-1' lacks a number"
    refuses "n0 ci" "must be from 1 to"
    refuses "n99999999999999999999k cs" "must be from 1 to"
    refuses "n1kb ci" "has 'b' after its number"
    refuses "r1 cr" "must be from 2 to"
    refuses "n8 k9 ci" "more ones than"
    refuses "n17k cs ci" "at most 16384"
    refuses "ci ci0" "must be from 1 to"
    refuses "dg5-4" "must rise"
    refuses "n8 dg9" "beyond n = 8"
    refuses "dg1,2" "not of the form"
    refuses "tb012" "'2' is not a binary digit"
    refuses "th0x" "empty"
    refuses "th00000000000000000" "at most 64 bits"
    refuses "tb" "nothing was typed"
    refuses "tp1,2,3" "each of 0 to 2 once"
    refuses "tp0,99999999999" "each of 0 to"
    refuses "tp$(seq -s, 0 20)" "at most 20 elements"
    if "$qi" dg >/dev/full 2>/dev/null; then complain "a full disk went unnoticed"; fi
}

drop_in_programs_pass
the_programs_in_the_manual_run
the_published_run_comes_out
every_column_of_table_c1_comes_out
every_coder_runs
tutorials_rank_and_unrank
bad_arguments_are_refused
echo "kit.sh: passed"
