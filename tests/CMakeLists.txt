find_package(Catch2 REQUIRED)
find_package(meshoptimizer REQUIRED)

set(LAMPLIGHT_SCENES ${PROJECT_SOURCE_DIR}/../shared/scenes CACHE PATH
    "Folder of benchmark scenes and public test files; tests that need it are skipped without it")

add_library(test_main STATIC main.cpp)
lamplight_target(test_main)
target_compile_options(test_main PRIVATE -O0)
target_link_libraries(test_main PUBLIC Catch2::Catch2)

add_library(tbb_annotations OBJECT EXCLUDE_FROM_ALL tbb_annotations.cpp)
lamplight_target(tbb_annotations)
if(LAMPLIGHT_SANITIZE STREQUAL thread)
    file(READ tbb_annotations.cpp annotations)
    string(REGEX MATCHALL "_ZN3tbb[A-Za-z0-9_]+" symbols "${annotations}")
    foreach(symbol ${symbols})
        target_link_options(test_main INTERFACE "LINKER:--wrap=${symbol},--wrap=${symbol}RKNS2_14execution_dataE")
    endforeach()
    add_dependencies(test_main tbb_annotations)
    target_link_libraries(test_main INTERFACE $<TARGET_OBJECTS:tbb_annotations>)
endif()

# One program a folder, so that each part can be built and run alone.
file(GLOB folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */)
# The others wait for the first, whose precompiled header they share, so it is the smallest.
list(REMOVE_ITEM folders core)
foreach(folder core ${folders})
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*_test.cpp)
    if(NOT sources)
        continue()
    endif()
    add_executable(test_${folder} ${sources})
    lamplight_target(test_${folder})
    set_target_properties(test_${folder} PROPERTIES UNITY_BUILD ${LAMPLIGHT_UNITY} UNITY_BUILD_BATCH_SIZE 0)
    target_compile_options(test_${folder} PRIVATE $<IF:$<BOOL:${sanitized}>,-O0,-Og>)
    target_include_directories(test_${folder} PRIVATE . ${PROJECT_SOURCE_DIR}/visibility/src)
    target_compile_definitions(test_${folder} PRIVATE
        LAMPLIGHT_SOURCE="${PROJECT_SOURCE_DIR}" LAMPLIGHT_SCENES="${LAMPLIGHT_SCENES}"
        LAMPLIGHT_PROGRAM="${PROJECT_BINARY_DIR}/lamplight"
        LAMPLIGHT_FAILING_DENOISER="$<TARGET_FILE:failing_denoiser>")
    target_link_libraries(test_${folder} PRIVATE test_main
        $<IF:$<STREQUAL:${folder},visibility>,lamplight::visibility,lamplight_renderer>)
    if(folder MATCHES "^(cli|pvs|report)$")
        target_link_libraries(test_${folder} PRIVATE lamplight_commands)
    endif()
    if(folder STREQUAL visibility)
        lamplight_precompile(test_${folder} testing.hpp)
    elseif(NOT first_program)
        set(first_program test_${folder})
        lamplight_precompile(test_${folder} testing.hpp <fmt/format.h>)
    else()
        target_precompile_headers(test_${folder} REUSE_FROM ${first_program})
    endif()
    # Tests that converge on a value would take hours under a sanitizer.
    set(chosen ~[scenes])
    if(sanitized AND folder MATCHES "^(culling|irradiance|training)$")
        set(chosen [threads])
    endif()
    add_test(NAME ${folder} COMMAND test_${folder} ${chosen})
    if(folder MATCHES "^(cli|import|pvs)$")
        add_test(NAME ${folder}_scenes COMMAND test_${folder} [scenes])
        set_tests_properties(${folder}_scenes PROPERTIES SKIP_REGULAR_EXPRESSION SKIPPED)
    endif()
endforeach()

target_link_libraries(test_import PRIVATE meshoptimizer::meshoptimizer)

# Ray queries and vector code, under each instruction set that the processor has besides its best.
set(processor "")
if(EXISTS /proc/cpuinfo)
    file(STRINGS /proc/cpuinfo processor REGEX "^flags" LIMIT_COUNT 1)
endif()
set(lesser_isas sse2 avx2)
set(better_flags avx2 avx512vl)
foreach(isa better IN ZIP_LISTS lesser_isas better_flags)
    if(NOT processor MATCHES " ${better}")
        continue()
    endif()
    foreach(folder combinations culling geometry sampling visibility)
        add_test(NAME ${folder}_${isa} COMMAND test_${folder})
        set_tests_properties(${folder}_${isa} PROPERTIES ENVIRONMENT "LAMPLIGHT_ISA=${isa};LAMPLIGHT_SEEDS=101-112")
    endforeach()
endforeach()

set_tests_properties(cli combinations PROPERTIES COST 100)
add_test(NAME layers COMMAND ${CMAKE_COMMAND} -P ${PROJECT_SOURCE_DIR}/cmake/check_layers.cmake)

add_library(failing_denoiser MODULE cli/failing_denoiser.cpp)
lamplight_target(failing_denoiser)
add_dependencies(test_cli lamplight failing_denoiser)
# Other projects cannot link a sanitized library.
if(LAMPLIGHT_INSTALL AND NOT LAMPLIGHT_SANITIZE)
    add_test(NAME install COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install/run.sh ${PROJECT_BINARY_DIR})
endif()

add_test(NAME fetch_denoiser COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install/fetch_denoiser.sh)

# The example is a project of its own. Building it here too puts it under the warnings and lints.
add_executable(behind_the_wall ../examples/visibility/main.cpp)
lamplight_target(behind_the_wall)
target_link_libraries(behind_the_wall PRIVATE lamplight::visibility)
add_dependencies(test_import lamplight-scenes)
# Debian's packages of jsonschema and yaml belong to the system's Python, which may not be first on the path.
find_program(LAMPLIGHT_PYTHON python3 HINTS /usr/bin)
add_test(NAME schema
    COMMAND ${LAMPLIGHT_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/import/schema_check.py $<TARGET_FILE:lamplight>)

# A hang is a failure.
get_property(all_tests DIRECTORY PROPERTY TESTS)
set_tests_properties(${all_tests} PROPERTIES TIMEOUT 900)
