# A project outside the library's tree, which gets it in one of three ways.
cmake_minimum_required(VERSION 3.16)
project(consumer C CXX)

if(GIT_URL)
  include(FetchContent)
  FetchContent_Declare(ricdft GIT_REPOSITORY "${GIT_URL}" GIT_TAG main)
  FetchContent_MakeAvailable(ricdft)
elseif(SUBDIRECTORY)
  add_subdirectory("${SUBDIRECTORY}" ricdft)
else()
  find_package(ricdft 0.1 REQUIRED)
endif()

set(CMAKE_CXX_STANDARD 17)
add_compile_options(-Wall -Wextra -Werror)
enable_testing()

add_executable(shared ../features.c)
target_link_libraries(shared ricdft::ricdft m)
add_test(NAME shared COMMAND shared)

add_executable(static ../wrapper.cpp)
target_link_libraries(static ricdft::ricdft_static)
add_test(NAME static COMMAND static)
