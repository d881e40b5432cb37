# The file parsers' libraries.
find_package(yaml-cpp 0.7 REQUIRED)
pkg_check_modules(draco REQUIRED IMPORTED_TARGET GLOBAL draco)
target_link_libraries(lamplight_renderer PRIVATE yaml-cpp PkgConfig::draco)
