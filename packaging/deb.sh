#!/usr/bin/env bash
# Builds libqic1 and libqic-dev for this machine's architecture, in target/deb.
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/setup.sh
need_packages dpkg-dev
command -v dpkg-deb >/dev/null || die "make deb needs Debian's dpkg-dev"
umask 022

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
runtime=$work/libqic1 development=$work/libqic-dev
libdir=/usr/lib/$(dpkg-architecture --query DEB_HOST_MULTIARCH)
scripts/stage.sh "$development" /usr "$libdir"
version=$(sed -n 's/^Version: //p' "$development$libdir/pkgconfig/qic.pc")

mkdir -p "$runtime$libdir" {"$runtime","$development"}/DEBIAN "$work/debian" target/deb
mv "$development$libdir"/libqic.so.* "$runtime$libdir"
shared=$runtime$libdir/libqic.so.$version
strip --strip-unneeded "$shared"
chmod 644 "$shared"
echo "libqic 1 libqic1 (>= $version)" >"$runtime/DEBIAN/shlibs"
echo "activate-noawait ldconfig" >"$runtime/DEBIAN/triggers"

# dpkg-shlibdeps runs only beside a debian/control.
touch "$work/debian/control"
libraries=$(cd "$work" && dpkg-shlibdeps -O "$shared" | sed 's/^shlibs:Depends=//')

for root in "$runtime" "$development"; do
    package=$(basename "$root")
    mkdir -p "$root/usr/share/doc/$package"
    {
        echo "libqic is under the MIT licence below or, at your choice, the Apache License 2.0"
        printf '(/usr/share/common-licenses/Apache-2.0).\n\n'
        cat LICENSE-MIT
    } >"$root/usr/share/doc/$package/copyright"
    sed -e "s|@VERSION@|$version|" \
        -e "s|@ARCHITECTURE@|$(dpkg --print-architecture)|" \
        -e "s|@MAINTAINER@|${DEBFULLNAME:-The libqic contributors}${DEBEMAIL:+ <$DEBEMAIL>}|" \
        -e "s|@SIZE@|$(du -sk "$root" | cut -f1)|" \
        -e "s|@LIBRARIES@|$libraries|" \
        "packaging/debian/$package.control" >"$root/DEBIAN/control"
    dpkg-deb --root-owner-group --build "$root" target/deb
done
