# start_wine FOLDER: programs find their DLLs there.
start_wine() {
    need_packages wine wine64
    # No dialogs, no offers to download, and no entries in the user's menus.
    export WINEPREFIX=$tools/wine WINEDEBUG=-all WINEPATH=$1
    export WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe,winedbg.exe='
    unset DISPLAY WAYLAND_DISPLAY
    x86_64-w64-mingw32-gcc -std=c99 -Wall -Wextra -Werror -shared \
        "${checkout:-.}/tests/cross/bcryptprimitives.c" -o "$1/bcryptprimitives.dll"
    wineboot >"$1/log" 2>&1 || die "Wine does not start: $(<"$1/log")"
}
