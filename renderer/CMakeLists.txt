find_package(PkgConfig REQUIRED)
find_package(embree 4 QUIET)
if(NOT embree_FOUND)
    find_package(embree 3.13 REQUIRED)
endif()
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(TBB REQUIRED)
find_package(glm REQUIRED)
# OpenImageIO's own CMake target fails without OpenCV's headers.
pkg_check_modules(OpenImageIO REQUIRED IMPORTED_TARGET GLOBAL OpenImageIO)
pkg_check_modules(OpenColorIO REQUIRED IMPORTED_TARGET GLOBAL OpenColorIO)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET GLOBAL libxxhash)

include(layers.cmake)
if(LAMPLIGHT_SANITIZE STREQUAL thread)
    # The tests of threads read and write no files, and these take longest to compile.
    list(REMOVE_ITEM rendering_layers import output batch)
endif()
lamplight_library(lamplight_renderer ${rendering_layers})
# Only what `simd::dispatch` runs can fuse a multiplication with an addition, and the proof is not among that.
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
    target_compile_options(lamplight_renderer PRIVATE -ffp-contract=fast)
endif()
lamplight_precompile(lamplight_renderer <fmt/format.h> <tbb/parallel_for.h>)
target_include_directories(lamplight_renderer PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(lamplight_renderer PUBLIC LAMPLIGHT_VERSION="${PROJECT_VERSION}")
target_link_libraries(lamplight_renderer
    PUBLIC lamplight::visibility fmt::fmt nlohmann_json::nlohmann_json TBB::tbb
    PRIVATE embree PkgConfig::OpenImageIO PkgConfig::OpenColorIO PkgConfig::xxhash ${CMAKE_DL_LIBS})
file(RELATIVE_PATH oidn_from_program /${CMAKE_INSTALL_BINDIR} /${CMAKE_INSTALL_LIBDIR}/lamplight/lib)
target_compile_definitions(lamplight_renderer PRIVATE LAMPLIGHT_EMBREE=${embree_VERSION_MAJOR} LAMPLIGHT_OIDN_FROM_PROGRAM="${oidn_from_program}")
include(import/dependencies.cmake)

lamplight_library(lamplight_commands ${command_layers})
target_link_libraries(lamplight_commands PUBLIC lamplight_renderer)
# Their hot loops are in the libraries below, and their text handling is slow to optimise.
target_compile_options(lamplight_commands PRIVATE $<IF:$<BOOL:${sanitized}>,-O0,-O1>)
