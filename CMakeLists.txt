# libqic as part of a CMake project, by FetchContent or add_subdirectory: Cargo builds it, and this
# defines qic::qic and qic::qic_static, as find_package(qic) does. By itself it installs what
# `make install` does. See docs/install.md.
cmake_minimum_required(VERSION 3.16...3.31)
project(qic C)
include(packaging/cmake/RustTarget.cmake)

set(QIC_RUST_TARGET "" CACHE STRING "The Rust target of a cross build, such as aarch64-unknown-linux-gnu")
option(QIC_SLIM_ARCHIVE "Hide all but qic_* in the static library, given bash and GNU's ELF linker" ON)
option(QIC_WASM_SIMD "For WebAssembly, use its SIMD" ON)
string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${CMAKE_CURRENT_SOURCE_DIR}" is_top_level)
option(QIC_INSTALL "Have `cmake --install` install libqic" ${is_top_level})
find_program(QIC_CARGO cargo PATHS "$ENV{HOME}/.cargo/bin" NO_CMAKE_FIND_ROOT_PATH)
find_program(QIC_RUSTC rustc PATHS "$ENV{HOME}/.cargo/bin" NO_CMAKE_FIND_ROOT_PATH)
if(NOT QIC_CARGO OR NOT QIC_RUSTC)
  message(FATAL_ERROR "libqic needs Rust: put cargo and rustc on PATH, or set QIC_CARGO and QIC_RUSTC.")
endif()

qic_find_rust_target(target)
qic_find_system_libraries(system_libraries ${target})
qic_ask_rustc(target_cfg ${target} cfg)
math(EXPR pointer_bits "8 * ${CMAKE_SIZEOF_VOID_P}")
if(NOT target_cfg MATCHES "target_pointer_width=\"${pointer_bits}\"")
  message(FATAL_ERROR "This is a ${pointer_bits}-bit build, and ${target} is not: set QIC_RUST_TARGET.")
endif()

# Cargo's names for the files, and the name by which programs load the shared library.
set(out "${CMAKE_CURRENT_BINARY_DIR}")
set(built "${out}/cargo/${target}/release")
set(archive libqic.a)
set(import_library "")
set(rustc_flags "")
if(target MATCHES "windows")
  set(shared qic.dll)
  set(soname qic.dll)
  set(import_library libqic.dll.a)
  if(target MATCHES "msvc")
    set(archive qic.lib)
    set(import_library qic.dll.lib)
  endif()
elseif(target MATCHES "apple")
  set(shared libqic.dylib)
  set(soname libqic.1.dylib)
  set(rustc_flags -Clink-arg=-Wl,-install_name,@rpath/${soname})
elseif(target_cfg MATCHES "crt-static" OR target MATCHES "^wasm")
  set(shared "")
else()
  set(shared libqic.so)
  set(soname libqic.so.1)
  set(rustc_flags -Clink-arg=-Wl,-soname,${soname})
endif()

if(target MATCHES "msvc")
  # Rust calls this ABI's linker itself, and on Windows it also finds it.
  if(NOT CMAKE_HOST_WIN32)
    list(APPEND rustc_flags "-Clinker=${CMAKE_LINKER}")
  endif()
elseif(shared)
  list(APPEND rustc_flags "-Clinker=${CMAKE_C_COMPILER}")
  if(CMAKE_C_COMPILER_TARGET AND CMAKE_C_COMPILER_ID MATCHES "Clang")
    list(APPEND rustc_flags "-Clink-arg=--target=${CMAKE_C_COMPILER_TARGET}")
  endif()
  if(CMAKE_SYSROOT)
    list(APPEND rustc_flags "-Clink-arg=--sysroot=${CMAKE_SYSROOT}")
  endif()
endif()

set(cargo_environment --unset=MAKEFLAGS "RUSTC=${QIC_RUSTC}")
if(CMAKE_OSX_DEPLOYMENT_TARGET AND target MATCHES "darwin")
  list(APPEND cargo_environment "MACOSX_DEPLOYMENT_TARGET=${CMAKE_OSX_DEPLOYMENT_TARGET}")
endif()
if(QIC_WASM_SIMD AND target MATCHES "^wasm")
  list(APPEND cargo_environment "RUSTFLAGS=$ENV{RUSTFLAGS} -Ctarget-feature=+simd128")
endif()

set(crate_types staticlib)
set(products "${built}/${archive}")
set(copy_shared "")
if(shared)
  set(crate_types staticlib,cdylib)
  set(copy_shared COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${built}/${shared}" "${out}/${soname}")
  list(APPEND products "${out}/${soname}")
endif()
if(import_library)
  list(APPEND products "${built}/${import_library}")
endif()

# It runs in every build, since only Cargo knows what is stale.
add_custom_target(qic_cargo ALL
  COMMAND "${CMAKE_COMMAND}" -E env ${cargo_environment}
          "${QIC_CARGO}" rustc -p qic-capi --release --locked --target ${target}
          --target-dir "${out}/cargo" --crate-type ${crate_types} -- ${rustc_flags}
  ${copy_shared}
  BYPRODUCTS ${products}
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
  COMMENT "Building libqic for ${target}"
  USES_TERMINAL VERBATIM)

# musl has no unwinder, so Rust brings one.
qic_ask_rustc(rust_libdir ${target} target-libdir)
set(unwinder "${rust_libdir}/self-contained/libunwind.a")
if(NOT target MATCHES "musl" OR NOT EXISTS "${unwinder}")
  set(unwinder "")
endif()

add_library(qic::qic_static STATIC IMPORTED GLOBAL)
find_program(QIC_BASH bash NO_CMAKE_FIND_ROOT_PATH)
execute_process(COMMAND "${CMAKE_LINKER}" --version OUTPUT_VARIABLE linker ERROR_QUIET)
if(QIC_SLIM_ARCHIVE AND target MATCHES "linux" AND linker MATCHES "^GNU ld"
   AND QIC_BASH AND CMAKE_READELF AND CMAKE_OBJCOPY)
  set(slim "${CMAKE_CURRENT_SOURCE_DIR}/scripts/slim-archive.sh")
  set(static "${out}/${archive}")
  add_custom_command(OUTPUT "${static}"
    COMMAND "${CMAKE_COMMAND}" -E env "LD=${CMAKE_LINKER}" "AR=${CMAKE_AR}"
            "READELF=${CMAKE_READELF}" "OBJCOPY=${CMAKE_OBJCOPY}"
            "${QIC_BASH}" "${slim}" "${built}/${archive}" "${static}" ${unwinder}
    DEPENDS "${built}/${archive}" "${slim}"
    VERBATIM)
  add_custom_target(qic_slim ALL DEPENDS "${static}")
  add_dependencies(qic_slim qic_cargo)
  add_dependencies(qic::qic_static qic_slim)
else()
  set(static "${built}/${archive}")
  list(PREPEND system_libraries ${unwinder})
  add_dependencies(qic::qic_static qic_cargo)
endif()
if(target MATCHES "musl")
  # The unwinder needs this table, and musl-gcc leaves it out.
  list(APPEND system_libraries -Wl,--eh-frame-hdr)
endif()
set_target_properties(qic::qic_static PROPERTIES
  IMPORTED_LOCATION "${static}"
  INTERFACE_INCLUDE_DIRECTORIES "${CMAKE_CURRENT_SOURCE_DIR}/include"
  INTERFACE_LINK_LIBRARIES "${system_libraries}")

if(QIC_INSTALL)
  include(packaging/cmake/Install.cmake)
endif()

if(NOT shared)
  add_library(qic::qic ALIAS qic::qic_static)
  return()
endif()
add_library(qic::qic SHARED IMPORTED GLOBAL)
add_dependencies(qic::qic qic_cargo)
set_target_properties(qic::qic PROPERTIES
  IMPORTED_LOCATION "${out}/${soname}"
  INTERFACE_INCLUDE_DIRECTORIES "${CMAKE_CURRENT_SOURCE_DIR}/include")
if(import_library)
  set_target_properties(qic::qic PROPERTIES IMPORTED_IMPLIB "${built}/${import_library}")
elseif(APPLE)
  set_target_properties(qic::qic PROPERTIES IMPORTED_SONAME @rpath/${soname})
else()
  set_target_properties(qic::qic PROPERTIES IMPORTED_SONAME ${soname})
endif()
