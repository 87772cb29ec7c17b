# Functions that install what a machine lacks. Source this file from bash.

tools=${QIC_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/qic/tools}
PATH=$tools/bin:$PATH

die() {
    echo "error: $*" >&2
    exit 1
}

as_root() {
    if [ "$(id -u)" = 0 ]; then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        die "this needs root, and there is no sudo. Run as root: $*"
    fi
}

# need_packages NAME[:ARCH]...: installs the Debian packages that are missing.
need_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "note: there is no apt here; the next step needs your system's equivalent of: $*" >&2
        return
    fi
    local package missing=()
    for package in "$@"; do
        case $(dpkg-query -W -f '${db:Status-Abbrev}' "$package" 2>/dev/null || true) in
            *ii*) ;;
            *) missing+=("$package") ;;
        esac
    done
    if [ ${#missing[@]} = 0 ]; then return; fi
    echo "Installing ${missing[*]}" >&2
    mkdir -p "$tools"
    # An update fails at once if another is running, as it may be in .ci/run.
    (
        flock 3
        as_root apt-get -qq update
        as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 \
            install --no-install-recommends --no-remove "${missing[@]}"
    ) >&2 3>"$tools/apt.lock"
}

# Unoptimised tools build in a fraction of the time and are fast enough.
install_tool() {
    echo "Building $1 $2 into $tools (once)" >&2
    cargo install "$1" --version "$2" --locked --debug --root "$tools" >&2
    hash -r
}

# One exact version, since another might lay the header out differently.
need_cbindgen() {
    local version=0.29.4
    [ "$(cbindgen --version 2>/dev/null)" = "cbindgen $version" ] || install_tool cbindgen $version
}

oldest_cargo_c=0.10.16

has_recent_cargo_c() {
    local found
    found=$(cargo-cinstall --version 2>/dev/null | sed 's/^[^ ]* \([0-9.]*\).*/\1/') || true
    printf '%s\n' $oldest_cargo_c "$found" | sort -C -V
}

# For the tests. It has a folder of its own, so that it does not change what `make install` does.
need_cargo_c() {
    local tools=$tools/cargo-c
    PATH=$tools/bin:$PATH
    if has_recent_cargo_c; then return; fi
    rm -rf "$tools"
    if command -v micromamba >/dev/null; then
        echo "Installing conda-forge's cargo-c into $tools (once)" >&2
        micromamba create --quiet -y -p "$tools" -c conda-forge "cargo-c>=$oldest_cargo_c" >&2
        hash -r
    else
        pkg-config --exists openssl 2>/dev/null || need_packages pkg-config libssl-dev
        install_tool cargo-c 0.10.24
    fi
}

# Exact versions, since a later one may find more.
need_python_checkers() {
    local venv=$tools/python pins=(mypy==2.5.0 ruff==0.17.8)
    if [ "$(cat "$venv/pins" 2>/dev/null)" != "${pins[*]}" ] || ! "$venv/bin/python" -c '' 2>/dev/null; then
        echo "Installing ${pins[*]} into $venv (once)" >&2
        python3 -c 'import ensurepip' 2>/dev/null || need_packages python3-venv
        python3 -m venv --clear "$venv"
        "$venv/bin/pip" install --quiet --disable-pip-version-check "${pins[@]}" >&2
        echo "${pins[*]}" >"$venv/pins"
    fi
    PATH=$venv/bin:$PATH
}
