#!/usr/bin/env bash
# CMake with plain clang for MSVC's ABI; the programs run under Wine. Nothing of Microsoft's is
# used: the import libraries are MinGW's, and tests/cross/msvc stands in for the C runtime.
system=msvc
. tests/cross/wine.sh
. tests/cross/clone.sh
need_packages gcc-mingw-w64-x86-64-win32
runtime=$clone/tests/cross/msvc

make_libraries() {
    local name compile=(clang --target="$target" -Wall -Wextra -Werror -c "$runtime/runtime.c")
    mkdir lib
    for name in advapi32 comdlg32 dbghelp gdi32 kernel32 ntdll ole32 oleaut32 shell32 user32 userenv uuid \
        winspool ws2_32; do
        ln -s /usr/x86_64-w64-mingw32/lib/lib$name.a lib/$name.lib
    done
    "${compile[@]}" -o runtime.obj
    "${compile[@]}" -DSTART_PROGRAM -o start.obj
    llvm-dlltool -m i386:x86-64 -d "$runtime/msvcrt.def" -l msvcrt.lib
    llvm-dlltool -m i386:x86-64 -d "$runtime/ucrtbase.def" -l lib/oldnames.lib
    llvm-lib /out:lib/msvcrt.lib runtime.obj start.obj msvcrt.lib lib/oldnames.lib
    export LIB=$work/lib
}

for_msvc=(-DCMAKE_SYSTEM_NAME=Windows -DCMAKE_C_COMPILER=clang -DCMAKE_C_COMPILER_TARGET="$target"
    -DCMAKE_C_FLAGS="-isystem $runtime" -DCMAKE_BUILD_TYPE=Release -DCMAKE_TRY_COMPILE_CONFIGURATION=Release)

fetched_programs_run() {
    local program
    fetch_and_build fetched "${for_msvc[@]}"
    start_wine "$work/fetched/_deps/qic-build"
    for program in fetched/*-{shared,static}.exe; do wine "$program"; done
}

an_installed_package_serves() {
    configure "$clone" alone . "${for_msvc[@]}"
    quietly cmake --build alone
    quietly cmake --install alone --prefix prefix
    quietly cmake -S project -B found "${for_msvc[@]}" -DCMAKE_PREFIX_PATH="$work/prefix"
    quietly cmake --build found
    mv "$WINEPATH/bcryptprimitives.dll" prefix/bin
    for program in found/*-{shared,static}.exe; do WINEPATH=$work/prefix/bin wine "$program"; done
    wineserver --wait
}

make_libraries
run_checks fetched_programs_run an_installed_package_serves
