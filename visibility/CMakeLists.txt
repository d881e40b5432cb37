find_package(Boost REQUIRED)
find_package(glm REQUIRED)
find_package(TBB REQUIRED)

lamplight_library(lamplight_visibility src/common src/octree src/umbrae src/fusion src/map src/exact src/moving)
add_library(lamplight::visibility ALIAS lamplight_visibility)
# Only this folder is on the include path, so nothing here can reach the renderer.
target_include_directories(lamplight_visibility
    PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/support>
        $<INSTALL_INTERFACE:include>
    PRIVATE src)
target_link_libraries(lamplight_visibility PUBLIC glm::glm PRIVATE TBB::tbb $<BUILD_INTERFACE:Boost::headers>)
set_target_properties(lamplight_visibility PROPERTIES EXPORT_NAME visibility POSITION_INDEPENDENT_CODE ON)
