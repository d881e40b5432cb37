file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(lamplight-scenes ${sources})
lamplight_target(lamplight-scenes)
# It runs for a moment, so the time to compile counts for more than its speed.
target_compile_options(lamplight-scenes PRIVATE -O0)
target_link_libraries(lamplight-scenes PRIVATE lamplight_renderer CLI11::CLI11 PkgConfig::OpenImageIO)
set_target_properties(lamplight-scenes PROPERTIES UNITY_BUILD ${LAMPLIGHT_UNITY} UNITY_BUILD_BATCH_SIZE 0)
