find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS lamplight/*.cpp)
add_library(lamplight_main OBJECT ${sources})
lamplight_target(lamplight_main)
target_link_libraries(lamplight_main PUBLIC lamplight_commands CLI11::CLI11)
set_target_properties(lamplight_main PROPERTIES UNITY_BUILD ${LAMPLIGHT_UNITY} UNITY_BUILD_BATCH_SIZE 0)
# Nothing here runs for long, and the argument parser is slow to optimise.
target_compile_options(lamplight_main PRIVATE -O0)
# The linker keeps the first copy of an inline function that it meets, so the optimised objects come first.
add_executable(lamplight $<TARGET_OBJECTS:lamplight_visibility> $<TARGET_OBJECTS:lamplight_renderer>
    $<TARGET_OBJECTS:lamplight_commands>)
target_link_libraries(lamplight PRIVATE lamplight_main)

add_executable(export_scene benchmark/export_scene.cpp)
lamplight_target(export_scene)
target_link_libraries(export_scene PRIVATE lamplight_renderer)
add_executable(relative_mse EXCLUDE_FROM_ALL benchmark/relative_mse.cpp)
lamplight_target(relative_mse)
target_link_libraries(relative_mse PRIVATE lamplight_commands)
add_subdirectory(scenes)

add_executable(pvs_benchmark EXCLUDE_FROM_ALL pvs_benchmark/main.cpp pvs_benchmark/panoramas.cpp)
lamplight_target(pvs_benchmark)
target_include_directories(pvs_benchmark PRIVATE ${PROJECT_SOURCE_DIR}/visibility/src)
target_link_libraries(pvs_benchmark PRIVATE lamplight_commands)
add_subdirectory(fuzz)

foreach(program loading_cost textured_hall)
    add_executable(${program} EXCLUDE_FROM_ALL loading/${program}.cpp)
    lamplight_target(${program})
    target_link_libraries(${program} PRIVATE lamplight_renderer)
endforeach()

add_executable(update_schema EXCLUDE_FROM_ALL schema/main.cpp)
lamplight_target(update_schema)
target_compile_definitions(update_schema PRIVATE LAMPLIGHT_SCHEMA="${PROJECT_SOURCE_DIR}/scenes/scene.schema.json")
target_link_libraries(update_schema PRIVATE lamplight_renderer)

file(GLOB addon CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/blender
    blender/lamplight_blender/*.py blender/lamplight_blender/*.toml)
list(TRANSFORM addon PREPEND blender/ OUTPUT_VARIABLE addon_sources)
add_custom_command(OUTPUT ${PROJECT_BINARY_DIR}/lamplight-blender.zip DEPENDS ${addon_sources}
    COMMAND ${CMAKE_COMMAND} -E tar cf ${PROJECT_BINARY_DIR}/lamplight-blender.zip --format=zip ${addon}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/blender)
add_custom_target(blender_addon DEPENDS ${PROJECT_BINARY_DIR}/lamplight-blender.zip)
add_dependencies(lamplight blender_addon)

# Both come from the program's own table of options.
add_custom_command(OUTPUT ${PROJECT_BINARY_DIR}/lamplight.1 ${PROJECT_BINARY_DIR}/lamplight.bash DEPENDS lamplight
    COMMAND lamplight --manual-page >${PROJECT_BINARY_DIR}/lamplight.1
    COMMAND lamplight --bash-completion >${PROJECT_BINARY_DIR}/lamplight.bash)
add_custom_target(help_files ALL DEPENDS ${PROJECT_BINARY_DIR}/lamplight.1 ${PROJECT_BINARY_DIR}/lamplight.bash)
