# One libFuzzer program a format; run.sh builds and runs them. Any other build only declares the target, so that
# it is linted.
if(NOT LAMPLIGHT_SANITIZE MATCHES fuzzer-no-link)
    add_library(fuzz_scene OBJECT EXCLUDE_FROM_ALL fuzz_scene.cpp)
    lamplight_target(fuzz_scene)
    target_compile_definitions(fuzz_scene PRIVATE LAMPLIGHT_FUZZ_FORMAT="yaml")
    target_link_libraries(fuzz_scene PRIVATE lamplight_renderer)
    return()
endif()

# The readers alone, which build in a fraction of the renderer's time.
find_package(fmt REQUIRED)
find_package(meshoptimizer REQUIRED)
find_package(TBB REQUIRED)
set(renderer ${PROJECT_SOURCE_DIR}/renderer)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${renderer}/import/*.cpp ${renderer}/scene/*.cpp)
add_library(fuzzed_readers STATIC ${sources} ${renderer}/core/digest.cpp)
lamplight_target(fuzzed_readers)
target_include_directories(fuzzed_readers PUBLIC ${renderer} ${PROJECT_SOURCE_DIR}/visibility/include
    ${PROJECT_SOURCE_DIR}/visibility/support)
target_link_libraries(fuzzed_readers PUBLIC fmt::fmt yaml-cpp meshoptimizer::meshoptimizer TBB::tbb PkgConfig::decoders PkgConfig::OpenImageIO PkgConfig::xxhash)

foreach(format yaml gltf glb obj mtl ply hdr ies ldt)
    add_executable(fuzz_${format} fuzz_scene.cpp)
    lamplight_target(fuzz_${format})
    target_compile_definitions(fuzz_${format} PRIVATE LAMPLIGHT_FUZZ_FORMAT="${format}")
    target_link_libraries(fuzz_${format} PRIVATE fuzzed_readers -fsanitize=fuzzer)
endforeach()
