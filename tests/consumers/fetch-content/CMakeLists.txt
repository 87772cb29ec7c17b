# Takes libqic from the git URL in -DQIC_URL, or without that an installed one.
# Copy examples-c/hello-*.c beside this file.
cmake_minimum_required(VERSION 3.21)
project(qic_fetcher C)

if(QIC_URL)
  include(FetchContent)
  FetchContent_Declare(qic GIT_REPOSITORY "${QIC_URL}" GIT_TAG main)
  FetchContent_MakeAvailable(qic)
else()
  find_package(qic REQUIRED)
endif()

foreach(name blocks values)
  add_executable(${name}-shared hello-${name}.c)
  target_link_libraries(${name}-shared PRIVATE qic::qic)

  add_executable(${name}-static hello-${name}.c)
  target_link_libraries(${name}-static PRIVATE qic::qic_static)
endforeach()

get_target_property(kind qic::qic TYPE)
if(kind STREQUAL "SHARED_LIBRARY")
  install(TARGETS values-shared)
  install(IMPORTED_RUNTIME_ARTIFACTS qic::qic LIBRARY DESTINATION lib)
endif()
