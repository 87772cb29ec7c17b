# Sourced by the install tests. It leaves them in an empty folder $work, with the working tree as it
# is now, committed or not, in the git repository $origin and in its clone $clone.
set -Eeuo pipefail
. scripts/setup.sh
trap 'echo "${BASH_SOURCE[0]}: line $LINENO failed" >&2' ERR
unset MAKEFLAGS LIBDIR DESTDIR SUDO QIC_CPU DEBEMAIL DEBFULLNAME CARGO_TARGET_DIR
export USE_CARGO_C=0

checkout=$PWD
work=$(mktemp -d)
origin=$work/qic-${work##*.}
clone=$work/clone
# Cargo keeps a copy of every repository that it has depended on.
trap 'rm -rf "$work" "${CARGO_HOME:-$HOME/.cargo}"/git/{db,checkouts}/"${origin##*/}"-*' EXIT
cc=("${CC:-cc}" -std=c99 -O1 -Wall -Wextra -Werror)

# quietly COMMAND...: shows its output only if it fails.
quietly() { "$@" >"$work/log" 2>&1 || { cat "$work/log" >&2; return 1; }; }

# fails_with TEXT COMMAND...
fails_with() {
    if "${@:2}" >"$work/log" 2>&1; then die "this should have failed: ${*:2}"; fi
    [[ $(tr -s ' \n' ' ' <"$work/log") == *"$1"* ]] || die "no '$1' in: $(<"$work/log")"
}

codes_values() {
    local output
    output=$("$@")
    [[ $output == "1000 values in a packet of "*" bytes; 0 came back wrong" ]]
}

codes_blocks() {
    local output
    output=$("$@")
    [[ $output == "1000 blocks in a packet of "*" bytes; 0 came back wrong" ]]
}

needs_shared_library() { [[ $(readelf --dynamic "$1") == *'[libqic.so.1]'* ]]; }

# describe_installed PREFIX: names, modes, links and all text.
describe_installed() (
    cd "$1"
    find . ! -type d -printf '%p %M %l\n' | sort
    find . -type f ! -name 'libqic.*' -print0 | sort -z | xargs -0 grep ''
)

# For builds whose code is not what is tested: it takes a fraction of the time.
build_without_optimising() {
    export CARGO_PROFILE_{DEV,RELEASE}_{OPT_LEVEL,DEBUG}=0
    export CARGO_PROFILE_RELEASE_LTO=false CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16
}

run_checks() {
    local check
    for check in "$@"; do
        echo "$SECONDS s: $check"
        $check
    done
}

clone_the_tree() {
    git init --quiet --bare --initial-branch main "$origin"
    local git=(git --git-dir "$origin" --work-tree "$checkout" -c user.name=test -c user.email=)
    "${git[@]}" add --all
    "${git[@]}" commit --quiet --no-gpg-sign --message "The tree under test"
    git clone --quiet "file://$origin" "$clone"
    echo /target >>"$clone/.git/info/exclude"
}

# With the same times on the same sources, Cargo sees that the checkout's release build serves.
# A test for another system names a folder for its builds in $own_target_folder.
share_the_builds() {
    git -C "$clone" ls-files -z |
        xargs -0 cp --no-dereference --attributes-only --preserve=timestamps --parents -t "$clone"
    if [ -n "${own_target_folder:-}" ]; then
        mkdir -p "$own_target_folder"
        ln -s "$own_target_folder" "$clone/target"
    else
        mkdir -p "$checkout/target/release" "$clone/target"
        ln -s "$checkout/target/release" "$clone/target/release"
    fi
}

clone_the_tree
share_the_builds
cd "$work"
