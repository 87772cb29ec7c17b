# Writes the Rust target that libqic chooses for this project's compiler into the file `target`.
cmake_minimum_required(VERSION 3.16)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
project(qic_target C)
include(../../../packaging/cmake/RustTarget.cmake)

set(QIC_RUSTC rustc)
qic_find_rust_target(target)
file(WRITE "${CMAKE_BINARY_DIR}/target" "${target}")
