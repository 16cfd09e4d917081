# Makes ${ricdft_object}: the library and what it needs of Rust's runtime, as one object whose only global symbols
# are the header's functions. Cargo's own archive would clash with another Rust library in the same program.

if(NOT CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF" OR CMAKE_CROSSCOMPILING)
  message(FATAL_ERROR "This build is for native ELF systems, such as Linux. Elsewhere, use include/ and the library "
                      "from: cargo rustc --release --lib --features capi --crate-type cdylib")
endif()
find_program(RICDFT_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
if(NOT RICDFT_CARGO)
  message(FATAL_ERROR "ricdft is written in Rust, and cargo was not found. Install Rust 1.89 or later with rustup.")
endif()
set(RICDFT_CARGO_PROFILE release CACHE STRING "Cargo's profile: release, or dev for overflow checks")

set(target_dir "${PROJECT_BINARY_DIR}/cargo")
if(DEFINED ENV{CARGO_TARGET_DIR})
  get_filename_component(target_dir "$ENV{CARGO_TARGET_DIR}" ABSOLUTE)
endif()
string(REGEX REPLACE "^dev$" debug profile_dir "${RICDFT_CARGO_PROFILE}")
set(archive "${target_dir}/${profile_dir}/libricdft.a")
set(ricdft_object "${PROJECT_BINARY_DIR}/ricdft.o")

set(header "${PROJECT_SOURCE_DIR}/include/ricdft.h")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${header}")
file(READ "${header}" declarations)
string(REGEX MATCHALL "ricdft_[a-z_]+\\([a-z]" roots "${declarations}")
list(TRANSFORM roots REPLACE "(.*)\\(.*" "-Wl,--undefined=\\1")

# Cargo knows what is stale, so it runs on every build.
add_custom_target(ricdft_cargo
  COMMAND "${RICDFT_CARGO}" rustc --locked --lib --profile "${RICDFT_CARGO_PROFILE}" --no-default-features
          --features capi --crate-type staticlib --target-dir "${target_dir}"
  BYPRODUCTS "${archive}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  USES_TERMINAL VERBATIM)
# Discarded code leaves its references behind, some to functions that the C library lacks. They are stripped, and
# mangled names kept for profilers.
add_custom_command(OUTPUT "${ricdft_object}"
  COMMAND "${CMAKE_C_COMPILER}" -r -nostdlib -Wl,--gc-sections,--force-group-allocation ${roots} "${archive}"
          -o "${ricdft_object}"
  COMMAND "${CMAKE_OBJCOPY}" --strip-debug --remove-section=.llvm* --wildcard --keep-global-symbol=ricdft_*
          --strip-unneeded-symbol=!ricdft_* --strip-unneeded-symbol=[!_]* "${ricdft_object}"
  DEPENDS "${archive}"
  VERBATIM)
add_custom_target(ricdft_object DEPENDS "${ricdft_object}")
add_dependencies(ricdft_object ricdft_cargo)
