#!/usr/bin/env bash
# `make install` gives the same tree with cargo-c as without, and uses it only where it can.
. tests/programs/install/clone.sh
need_cargo_c
unset USE_CARGO_C

install_into() { make -C "$clone" install PREFIX=/opt/qic DESTDIR="$work/$1" "${@:2}"; }
used_cargo_c() { [ -d "$clone/target/cinstall" ]; }

# All but the machine code, which depends on the profile.
describe() (
    describe_installed "$1/opt/qic"
    cd "$1/opt/qic"
    find . -type d -printf '%p %M\n' | sort
    readelf --dynamic lib/libqic.so | grep -o 'soname: .*'
    nm --dynamic --defined-only --format=posix lib/libqic.so | cut -d ' ' -f 1,2
    nm --extern-only --defined-only --format=posix lib/libqic.a | cut -d ' ' -f 1,2
)

an_old_cargo_c_is_left_alone() {
    mkdir -p old/bin
    printf '#!/bin/sh\necho cargo-c 0.9.14+cargo-0.66\n' >old/bin/cargo-cinstall
    chmod +x old/bin/cargo-cinstall
    QIC_TOOLS=$work/old quietly install_into direct
    if used_cargo_c; then false; fi
    QIC_TOOLS=$work/old fails_with 'needs cargo-c 0.10' install_into refused USE_CARGO_C=1
}

a_recent_cargo_c_can_be_declined() {
    quietly install_into declined USE_CARGO_C=0
    if used_cargo_c; then false; fi
    fails_with 'must be 0 or 1' install_into refused USE_CARGO_C=maybe
}

a_recent_cargo_c_installs_the_same_tree() {
    # Its build must not replace the shared one.
    rm "$clone/target/release"
    build_without_optimising
    chmod -R go-rwx "$clone/include"
    quietly install_into cargo-c
    used_cargo_c
    describe direct >direct.txt
    describe cargo-c >cargo-c.txt
    grep -q '^qic_encoder_new T' direct.txt
    diff direct.txt cargo-c.txt
    "${cc[@]}" "$clone/examples-c/hello-values.c" -Icargo-c/opt/qic/include -Lcargo-c/opt/qic/lib -lqic
    LD_LIBRARY_PATH=cargo-c/opt/qic/lib codes_values ./a.out
}

run_checks \
    an_old_cargo_c_is_left_alone \
    a_recent_cargo_c_can_be_declined \
    a_recent_cargo_c_installs_the_same_tree
