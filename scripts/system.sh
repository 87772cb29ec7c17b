# The system that Cargo builds for: this machine's, or CARGO_BUILD_TARGET. Source this file.
# What `make`, `make demo` and `make install` run must suit macOS too: bash 3.2 and BSD tools.

rust_target=${CARGO_BUILD_TARGET:-$("${RUSTC:-rustc}" -vV | sed -n 's/^host: //p')}

is_apple() { [[ $rust_target == *-apple-* ]]; }

# shared_name [VERSION]
shared_name() {
    if is_apple; then echo "libqic${1:+.$1}.dylib"; else echo "libqic.so${1:+.$1}"; fi
}

# finish_archive IN.a OUT.a
finish_archive() {
    if is_apple; then cat "$1" >"$2"; else scripts/slim-archive.sh "$1" "$2"; fi
}
