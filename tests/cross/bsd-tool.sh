#!/bin/bash
# Linked under a tool's name, this runs that tool, but refuses what macOS lacks. $REAL_PATH finds it.
name=${0##*/}
refuse() { echo "$name: macOS lacks $1" | tee -a "$REFUSALS" >&2 && exit 64; }

case $name in ldconfig | nproc | objcopy | readelf | realpath | timeout) refuse "this tool" ;; esac
[ "$name $*" != "uname " ] || exec echo Darwin
for argument in "$@"; do
    case "$name $argument" in
        *" --"?* | "install -"[DtT] | "stat -c" | "find -printf" | "sed -i"* | "sed "*'\b'* | \
            "cp -"[tTu] | "ln -"*[rT] | "grep -"*P | "xargs -d"* | "date -d" | "readlink -"[em])
            refuse "$argument"
            ;;
    esac
done
PATH=$REAL_PATH exec "$name" "$@"
