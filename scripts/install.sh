#!/usr/bin/env bash
# install.sh install|uninstall, with PREFIX, LIBDIR, DESTDIR and SUDO from the Makefile.
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/setup.sh

[[ $PREFIX == /* ]] || die "PREFIX must be an absolute path, not '$PREFIX'"
[[ $LIBDIR == /* ]] || LIBDIR=$PREFIX/$LIBDIR

require_writable() {
    local folder=$1
    while [ ! -e "$folder" ]; do folder=$(dirname "$folder"); done
    [ -n "$SUDO" ] || [ -w "$folder" ] || die "cannot write to $folder: add SUDO=sudo, or choose a PREFIX"
}

install_files() {
    local file folder mode
    stage=$(mktemp -d)
    trap 'rm -rf "$stage"' EXIT
    scripts/stage.sh "$stage" "$PREFIX" "$LIBDIR"
    while IFS= read -r -d '' file; do
        folder=$DESTDIR/${file%/*}
        case ${file##*/} in libqic.so.* | *.dylib) mode=755 ;; *) mode=644 ;; esac
        [ -d "$folder" ] || (umask 022 && $SUDO install -d "$folder")
        if [ -L "$stage/$file" ]; then
            $SUDO ln -sfn "$(readlink "$stage/$file")" "$DESTDIR/$file"
        else
            # `install` makes a new file, which spares programs that have the old library mapped.
            $SUDO install -m $mode "$stage/$file" "$DESTDIR/$file"
        fi
    done < <(cd "$stage" && find . -type f -print0 && find . -type l -print0)
    echo "Installed libqic in $DESTDIR$LIBDIR and $DESTDIR$PREFIX/include"
}

remove_if_empty() {
    if [ -d "$1" ] && [ -z "$(ls -A "$1")" ]; then $SUDO rmdir "$1"; fi
}

remove_files() {
    local header folder lib=$DESTDIR$LIBDIR
    for header in $(find include -type f); do $SUDO rm -fv "$DESTDIR$PREFIX/$header"; done
    for folder in $(find include -mindepth 1 -depth -type d); do remove_if_empty "$DESTDIR$PREFIX/$folder"; done
    $SUDO rm -fv "$lib"/libqic.{a,so,so.1,so.1.*,dylib,1.dylib,1.*.dylib} "$lib/pkgconfig/qic.pc" \
        "$lib"/cmake/qic/qicConfig*.cmake
    remove_if_empty "$lib/cmake/qic"
}

require_writable "$DESTDIR$LIBDIR"
require_writable "$DESTDIR$PREFIX/include"
case $1 in
    install) install_files ;;
    uninstall) remove_files ;;
    *) die "usage: $0 install|uninstall" ;;
esac
# Linux's loader finds libraries in the system's folders through its cache.
if [[ $(uname) == Linux && -z $DESTDIR && $LIBDIR == /usr/* ]] && [[ -n $SUDO || $(id -u) == 0 ]]; then
    $SUDO ldconfig
fi
