cmake_minimum_required(VERSION 3.25)
project(lamplight VERSION 0.2.0 LANGUAGES CXX
    DESCRIPTION "CPU renderer for scenes with many lights behind walls")

option(LAMPLIGHT_RENDERER "Build the renderer and its tools, not just the visibility library" ${PROJECT_IS_TOP_LEVEL})
option(LAMPLIGHT_TESTS "Build the tests" OFF)
option(LAMPLIGHT_ASSERTIONS "Check the invariants that the code states" OFF)
option(LAMPLIGHT_UNITY "Compile each folder as one unit" ON)
option(LAMPLIGHT_WERROR "Treat warnings as errors" OFF)
option(LAMPLIGHT_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})
set(LAMPLIGHT_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL)
    if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
        set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
    endif()
    set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
    set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
    # Static libraries need not wait for one another.
    set(CMAKE_OPTIMIZE_DEPENDENCIES ON)
    set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
    find_program(LAMPLIGHT_CCACHE ccache)
    if(LAMPLIGHT_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
        # Without these it passes over precompiled headers, and preprocesses each miss once more.
        set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_SLOPPINESS=pch_defines,time_macros CCACHE_DEPEND=1 ${LAMPLIGHT_CCACHE})
    endif()
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)

if(LAMPLIGHT_ASSERTIONS)
    add_compile_definitions(LAMPLIGHT_ASSERTIONS)
endif()
if(LAMPLIGHT_SANITIZE)
    set(sanitized TRUE)  # The list has commas, which a generator expression would split.
    # ThreadSanitizer checks every access that is not optimised away. The others are slow to optimise.
    set(level -Og)
    if(LAMPLIGHT_SANITIZE STREQUAL thread)
        set(level -O2)
    endif()
    add_compile_options(-fsanitize=${LAMPLIGHT_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer ${level} -g1)
    # The other instruction sets run the same source, and would triple the time that it takes to compile.
    add_compile_definitions(_GLIBCXX_ASSERTIONS LAMPLIGHT_ONE_ISA)
    add_link_options(-fsanitize=${LAMPLIGHT_SANITIZE})
endif()

# Settings shared by every target of ours.
function(lamplight_target name)
    target_compile_features(${name} PUBLIC cxx_std_20)
    target_compile_options(${name} PRIVATE
        -Wall -Wextra -Wno-missing-field-initializers -Wno-psabi $<$<BOOL:${LAMPLIGHT_WERROR}>:-Werror>
        "$<$<CXX_COMPILER_ID:GNU>:-Wshadow;-Wno-subobject-linkage>"
        -fno-math-errno
        # The proof's margins are for products that are rounded.
        -ffp-contract=off)
endfunction()

# Our files are small, and most of their time would go to the headers that they share.
function(lamplight_library name)
    add_library(${name} STATIC)
    lamplight_target(${name})
    set_target_properties(${name} PROPERTIES UNITY_BUILD ${LAMPLIGHT_UNITY} UNITY_BUILD_MODE GROUP)
    foreach(folder ${ARGN})
        file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
        target_sources(${name} PRIVATE ${sources})
        foreach(source ${sources})
            file(RELATIVE_PATH group ${CMAKE_CURRENT_SOURCE_DIR} ${source})
            cmake_path(REMOVE_FILENAME group)
            string(MAKE_C_IDENTIFIER ${group} group)
            set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
        endforeach()
    endforeach()
endfunction()

# Parsing these takes longer than compiling most of our files.
function(lamplight_precompile name)
    target_precompile_headers(${name} PRIVATE <algorithm> <array> <atomic> <chrono> <cmath> <filesystem> <functional>
        <map> <memory> <mutex> <numeric> <optional> <set> <span> <sstream> <string> <variant> <vector>
        <glm/glm.hpp> ${ARGN})
endfunction()

add_subdirectory(visibility)
if(LAMPLIGHT_RENDERER)
    include(GNUInstallDirs)
    include(cmake/denoiser.cmake)
    add_subdirectory(renderer)
    add_subdirectory(tools)
    if(LAMPLIGHT_TESTS)
        enable_testing()
        add_subdirectory(tests)
    endif()
endif()
if(LAMPLIGHT_INSTALL)
    include(cmake/install.cmake)
endif()
