#!/usr/bin/env bash
# qic-pack: round trips, gzip's habits, and nothing left behind by a failure.
set -euo pipefail

pack=$PWD/target/c/qic-pack
text=$PWD/include/qic/packet.h
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
trap 'echo "pack.sh: line $LINENO failed" >&2' ERR
"${CC:-cc}" -Wall -Wextra -Werror -shared -fPIC tests/programs/pack/watch-modes.c -o "$folder/watch.so"
mkdir "$folder/files"
cd "$folder/files"

# fails MESSAGE COMMAND...: status 1, that message, and no file made or removed.
fails() {
    local message=$1 before status=0
    shift
    before=$(ls -A)
    "$@" 2>../errors || status=$?
    if [[ $status != 1 || $(ls -A) != "$before" ]] || ! grep -q "$message" ../errors; then
        echo "pack.sh: $* gave status $status, left" * ".qic-"* "and said: $(cat ../errors)" >&2
        exit 1
    fi
}

# Waits until a running qic-pack has made its temporary file.
await_temporary() {
    for _ in {1..1000}; do
        if compgen -G '.qic-*' >/dev/null; then return; fi
        sleep 0.01
    done
    return 1
}

: >empty
head -c 3000000 /dev/zero | tr '\0' x >repeated
head -c 2500000 /dev/urandom >random
cp "$text" text

for file in empty repeated random text; do
    for level in -1 -6 -9; do
        "$pack" $level <$file | "$pack" -d | cmp - $file
    done
done
"$pack" empty repeated random text
"$pack" -t empty.qic repeated.qic random.qic text.qic
(($(wc -c <empty.qic) == 24 && $(wc -c <repeated.qic) < 200 && $(wc -c <random.qic) == 2500072))
(($("$pack" --best -c text | wc -c) < $(wc -c <text.qic)))

# Names, modes and times.
cp text private
chmod 600 private
touch -t 200102030405 private ../then
modes=$(umask 022 && ASAN_OPTIONS=${ASAN_OPTIONS:-}:verify_asan_link_order=0 \
    LD_PRELOAD=$folder/watch.so "$pack" private)
[[ $(xargs -n 1 <<<"$modes" | sort -u) == 600 ]]
rm private
"$pack" -d private.qic
cmp private text
[[ $(ls -l private) == -rw-------* && ! private -nt ../then && ! private -ot ../then ]]
"$pack" -d text.qic -o renamed
cmp renamed text

# Nothing is replaced unasked, and never the input.
echo precious >renamed
fails 'already exists' "$pack" -d text.qic -o renamed
fails 'already exists' "$pack" text
grep -q precious renamed
"$pack" -df text.qic -o renamed
cmp renamed text
fails 'is the input' "$pack" -f text -o text
cmp text "$text"
fails 'already ends in' "$pack" text.qic
fails 'does not end in' "$pack" -d text
fails 'is a directory' "$pack" .
fails 'gives help' "$pack" -x
fails 'one input' "$pack" -o both text random

# Frames join as gzip's members do; anything else after one is an error.
cat text.qic empty.qic random.qic | "$pack" -d | cmp - <(cat text random)
"$pack" -c text repeated | "$pack" -d | cmp - <(cat text repeated)
cat text.qic <(echo more) >longer.qic
fails 'what follows' "$pack" -d longer.qic
for size in 0 10 24 1048600 2500071; do
    head -c $size random.qic >cut.qic
    fails 'cut short' "$pack" -d cut.qic
done
cp random.qic damaged.qic
printf 'sixteen changed.' | dd of=damaged.qic bs=1 seek=2000000 conv=notrunc 2>/dev/null
fails damaged "$pack" -d damaged.qic
fails damaged "$pack" -t text.qic damaged.qic
fails 'not in qic format' "$pack" -t text

# One bad file does not stop the others.
cp text.qic second.qic
if "$pack" -d missing.qic damaged.qic second.qic 2>/dev/null; then false; fi
cmp second text
[[ ! -e damaged ]]

# A full disk, and a file that cannot grow.
if [[ -c /dev/full ]]; then
    fails 'No space left' "$pack" random -o /dev/full
    fails 'No space left' bash -c '"$0" -c empty >/dev/full' "$pack"
fi
fails 'too large' bash -c 'trap "" XFSZ; ulimit -f 100; exec "$0" random -o big' "$pack"

# Signals, and a name that is taken while it works. A background job would ignore SIGINT.
mkfifo ../pipe
for event in INT TERM taken; do
    env --default-signal=INT "$pack" -o slow <../pipe 2>../errors &
    exec 3>../pipe
    cat random >&3
    await_temporary
    if [[ $event == taken ]]; then echo precious >slow; else kill -$event $!; fi
    exec 3>&-
    status=0
    wait $! 2>/dev/null || status=$?
    case $event in
    INT) [[ $status == 130 && ! -e slow ]] ;;
    TERM) [[ $status == 143 && ! -e slow ]] ;;
    taken) [[ $status == 1 && $(<slow) == precious ]] ;;
    esac
    if compgen -G '.qic-*'; then false; fi
done

# On a terminal: progress, and no frames.
if script -qec true /dev/null </dev/null >/dev/null 2>&1; then
    on_terminal() { script -qec "$1" /dev/null </dev/null || true; }
    [[ $(on_terminal "'$pack' -f random") == *'% done'* ]]
    [[ $(on_terminal "'$pack' -qf random") == '' ]]
    [[ $(on_terminal "'$pack' -c text") == *'is a terminal'* ]]
fi
[[ $("$pack" -f random 2>&1) == '' ]]
