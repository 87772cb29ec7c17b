#!/usr/bin/env bash
# Builds libqic1 and libqic-dev for this machine's architecture, in target/deb.
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/setup.sh
need_packages dpkg-dev python3
command -v dpkg-deb >/dev/null || die "make deb needs Debian's dpkg-dev"
umask 022

# As for Debian's own tools, DEBEMAIL is an address or "Name <address>".
name=libqic address=${DEBEMAIL:-maintainer@libqic.invalid}
if [[ $address =~ ^(.*[^ ])\ +\<(.*)\>$ ]]; then name=${BASH_REMATCH[1]} address=${BASH_REMATCH[2]}; fi
[[ $address =~ ^[^[:space:]\<\>@]+@[^[:space:]\<\>@]+$ ]] || die "DEBEMAIL is not an address: $DEBEMAIL"
maintainer="${DEBFULLNAME:-$name} <$address>"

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

mkdir "$work/notices"
python3 -B packaging/copyright.py >"$work/notices/copyright"
rust_notices=$("${RUSTC:-rustc}" --print sysroot)/share/doc/rust/COPYRIGHT-library.html
if [ -f "$rust_notices" ]; then
    gzip -9n <"$rust_notices" >"$work/notices/COPYRIGHT-library.html.gz"
else
    echo "warning: there is no $rust_notices, so the packages only name the standard library" >&2
fi

# The packages are made from whatever tree is here, so the one entry only names the version.
date=$(date -Ru -d "@${SOURCE_DATE_EPOCH:-$(date +%s)}")
printf 'libqic (%s) unstable; urgency=medium\n\n  * Version %s of libqic.\n\n -- %s  %s\n' \
    "$version" "$version" "$maintainer" "$date" | gzip -9n >"$work/notices/changelog.gz"

for root in "$runtime" "$development"; do
    package=$(basename "$root")
    install -D -m 644 -t "$root/usr/share/doc/$package" "$work"/notices/*
    control=$(sed -e "s|@VERSION@|$version|" \
        -e "s|@ARCHITECTURE@|$(dpkg --print-architecture)|" \
        -e "s|@SIZE@|$(du -sk "$root" | cut -f1)|" \
        -e "s|@LIBRARIES@|$libraries|" \
        "packaging/debian/$package.control")
    # Not by sed, to which some characters of a name are special.
    printf '%s\n' "${control/@MAINTAINER@/"$maintainer"}" >"$root/DEBIAN/control"
    (cd "$root" && find usr -type f -print0 | LC_ALL=C sort -z | xargs -0 md5sum >DEBIAN/md5sums)
    dpkg-deb --root-owner-group --build "$root" target/deb
done
