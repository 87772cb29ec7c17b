#!/usr/bin/env bash
# `make deb` in a new clone gives packages that install, serve a program and credit what they hold.
if ! command -v dpkg >/dev/null; then echo "skipped: this system has no dpkg" && exit; fi
. tests/programs/install/clone.sh

# Into a root of their own, whose dpkg believes in this machine's libc and libgcc.
packages_install_with_dpkg() {
    local root=$work/root libdir name
    libdir=$root/usr/lib/$(dpkg-architecture --query DEB_HOST_MULTIARCH)
    quietly make -C "$clone" deb
    mkdir -p "$root/var/lib/dpkg"
    dpkg-query --status {libc6,libgcc-s1}:"$(dpkg --print-architecture)" |
        grep -E '^(Package|Status|Version|Architecture):|^$' >"$root/var/lib/dpkg/status"
    PATH=$PATH:/usr/sbin:/sbin quietly dpkg --root "$root" --log /dev/null --force-not-root \
        --install "$clone"/target/deb/*.deb
    for name in blocks values; do
        "${cc[@]}" "$clone/examples-c/hello-$name.c" -o hello-$name \
            $(PKG_CONFIG_PATH=$libdir/pkgconfig PKG_CONFIG_SYSROOT_DIR=$root pkg-config --cflags --libs qic)
        LD_LIBRARY_PATH=$libdir codes_$name ./hello-$name
    done
    diff -r "$clone/include" "$root/usr/include"
}

packages_pass_lintian_and_their_checksums() {
    local package
    quietly lintian --fail-on error "$clone"/target/deb/*.deb
    for package in libqic1 libqic-dev; do
        dpkg-deb --info "$clone"/target/deb/${package}_*.deb md5sums | (cd root && md5sum --check --quiet)
    done
}

packages_credit_what_they_hold() {
    local crates copyright crate version rest
    crates=$(cd "$clone" && cargo tree -p qic-core -e normal,no-proc-macro --prefix none | tail -n +2)
    for copyright in root/usr/share/doc/{libqic1,libqic-dev}/copyright; do
        while read -r crate version rest; do
            grep -qF "$crate ${version#v}" "$copyright" || die "$copyright omits $crate"
        done <<<"$crates"
        grep -q 'Rust standard library' "$copyright"
        # The MIT licence, which each of them offers, asks for its text to go with every copy.
        (($(grep -c 'Permission is hereby granted' "$copyright") > $(sort -u <<<"$crates" | wc -l)))
    done
}

packages_name_a_maintainer() {
    maintainers() { printf '%s\0' "$clone"/target/deb/*.deb | xargs -0 -I{} dpkg-deb -f {} Maintainer | uniq; }
    [[ $(maintainers) == 'libqic <maintainer@libqic.invalid>' ]]
    DEBFULLNAME='R&D | Codecs' DEBEMAIL=codecs@example.org quietly make -C "$clone" deb
    [[ $(maintainers) == 'R&D | Codecs <codecs@example.org>' ]]
    DEBEMAIL='Codec team <codecs@example.org>' quietly make -C "$clone" deb
    [[ $(maintainers) == 'Codec team <codecs@example.org>' ]]
    [[ $(DEBEMAIL=codecs make -C "$clone" deb 2>&1 || true) == *'not an address'* ]]
}

run_checks \
    packages_install_with_dpkg \
    packages_pass_lintian_and_their_checksums \
    packages_credit_what_they_hold \
    packages_name_a_maintainer
