# Builds the C library with Cargo, and installs it with its headers, a pkg-config file and a CMake package.
cmake_minimum_required(VERSION 3.16)

file(STRINGS "${CMAKE_CURRENT_LIST_DIR}/Cargo.toml" ricdft_version_line REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" ricdft_version "${ricdft_version_line}")
project(ricdft VERSION ${ricdft_version} DESCRIPTION "Every L-th bin of a DFT" LANGUAGES C)

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
include(cmake/object.cmake)

set(ricdft_system_libraries pthread ${CMAKE_DL_LIBS} m)

add_library(ricdft SHARED "${ricdft_object}")
add_library(ricdft_static STATIC "${ricdft_object}")
# Every release runs the programs built for earlier ones, so the SONAME does not follow the version.
set_target_properties(ricdft PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)
target_link_libraries(ricdft PRIVATE ${ricdft_system_libraries})
target_link_libraries(ricdft_static INTERFACE ${ricdft_system_libraries})
foreach(target IN ITEMS ricdft ricdft_static)
  add_library(ricdft::${target} ALIAS ${target})
  add_dependencies(${target} ricdft_object)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ricdft LINKER_LANGUAGE C)
  target_include_directories(${target} INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
endforeach()

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/ricdft")
install(TARGETS ricdft ricdft_static EXPORT ricdft)
install(FILES include/ricdft.h include/ricdft.hpp TYPE INCLUDE)
install(FILES LICENSE-APACHE LICENSE-MIT DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/ricdft")
install(EXPORT ricdft NAMESPACE ricdft:: FILE ricdftConfig.cmake DESTINATION "${package_dir}")
write_basic_package_version_file(ricdftConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/ricdftConfigVersion.cmake" DESTINATION "${package_dir}")

# The .pc file finds everything from its own place, so that the prefix can be moved.
file(RELATIVE_PATH pc_to_include "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
list(JOIN ricdft_system_libraries " -l" pc_private_libraries)
configure_file(cmake/ricdft.pc.in ricdft.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/ricdft.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
