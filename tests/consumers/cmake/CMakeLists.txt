cmake_minimum_required(VERSION 3.16)
project(qic_consumer C CXX)
set(CMAKE_CXX_STANDARD 17)
add_compile_options(-Wall -Wextra -Werror)

find_package(qic 2 QUIET)
if(qic_FOUND)
  message(FATAL_ERROR "qic ${qic_VERSION} passed for version 2")
endif()
find_package(qic 1.0 REQUIRED)

add_executable(hello ../../../examples-c/hello.c)
target_link_libraries(hello PRIVATE qic::qic)

add_executable(wrapper ../wrapper.cpp)
target_link_libraries(wrapper PRIVATE qic::qic_static)
