include(CMakeFindDependencyMacro)
find_dependency(glm)
find_dependency(TBB)
include(${CMAKE_CURRENT_LIST_DIR}/lamplight-targets.cmake)
