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
    local file
    stage=$(mktemp -d)
    trap 'rm -rf "$stage"' EXIT
    scripts/stage.sh "$stage" "$PREFIX" "$LIBDIR"
    # `install` makes a new file, which spares programs that have the old library mapped.
    while IFS= read -r -d '' file; do
        $SUDO install -D -m "$(stat -c %a "$stage/$file")" "$stage/$file" "$DESTDIR/$file"
    done < <(find "$stage" -type f -printf '%P\0')
    while IFS= read -r -d '' file; do
        $SUDO ln -sfn "$(readlink "$stage/$file")" "$DESTDIR/$file"
    done < <(find "$stage" -type l -printf '%P\0')
    echo "Installed libqic in $DESTDIR$LIBDIR and $DESTDIR$PREFIX/include"
}

remove_if_empty() {
    if [ -d "$1" ]; then $SUDO rmdir --ignore-fail-on-non-empty "$1"; fi
}

remove_files() {
    local header folder lib=$DESTDIR$LIBDIR
    for header in $(find include -type f); do $SUDO rm -fv "$DESTDIR$PREFIX/$header"; done
    for folder in $(find include -mindepth 1 -depth -type d); do remove_if_empty "$DESTDIR$PREFIX/$folder"; done
    $SUDO rm -fv "$lib"/libqic.{a,so,so.1,so.1.*} "$lib/pkgconfig/qic.pc" "$lib"/cmake/qic/qicConfig*.cmake
    remove_if_empty "$lib/cmake/qic"
}

require_writable "$DESTDIR$LIBDIR"
require_writable "$DESTDIR$PREFIX/include"
case $1 in
    install) install_files ;;
    uninstall) remove_files ;;
    *) die "usage: $0 install|uninstall" ;;
esac
# The loader finds libraries in the system's folders through its cache.
if [[ -z $DESTDIR && $LIBDIR == /usr/* ]] && [[ -n $SUDO || $(id -u) == 0 ]]; then $SUDO ldconfig; fi
