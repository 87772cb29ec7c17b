# Sourced by the tests that build for $system in a new clone, unoptimised. It sets $target.
. scripts/setup.sh
. scripts/cross-setup.sh
echo "== $system"
need_system "$system"
need_packages clang cmake git lld llvm pkg-config
own_target_folder=$PWD/target/cross/unoptimised
. tests/programs/install/clone.sh
build_without_optimising
# Debian's rustc has no tool to strip a library for macOS.
export CARGO_INCREMENTAL=0 CARGO_PROFILE_RELEASE_STRIP=false

# configure SOURCE FOLDER LIBRARY_FOLDER OPTION...: the library's build reuses what Cargo has made.
configure() {
    mkdir -p "$2/$3"
    ln -s "$own_target_folder" "$2/$3/cargo"
    quietly cmake -S "$1" -B "$2" -DQIC_RUSTC="$(command -v "$RUSTC")" "${@:4}"
}

# fetch_and_build FOLDER OPTION...: makes the hello programs there, shared and static.
fetch_and_build() {
    cp -r "$clone/tests/consumers/fetch-content" project
    cp "$clone"/examples-c/hello-*.c project
    configure project "$1" _deps/qic-build -DFETCHCONTENT_SOURCE_DIR_QIC="$clone" -DQIC_URL="$origin" "${@:2}"
    quietly cmake --build "$1"
}
