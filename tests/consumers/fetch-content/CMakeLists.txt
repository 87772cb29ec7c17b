# Takes libqic from the git URL in -DQIC_URL. Copy examples-c/hello-values.c beside this file.
cmake_minimum_required(VERSION 3.21)
project(qic_fetcher C)

include(FetchContent)
FetchContent_Declare(qic GIT_REPOSITORY "${QIC_URL}" GIT_TAG main)
FetchContent_MakeAvailable(qic)

add_executable(values-shared hello-values.c)
target_link_libraries(values-shared PRIVATE qic::qic)

add_executable(values-static hello-values.c)
target_link_libraries(values-static PRIVATE qic::qic_static)

install(TARGETS values-shared)
install(IMPORTED_RUNTIME_ARTIFACTS qic::qic LIBRARY DESTINATION lib)
