# The file parsers' libraries.
find_package(yaml-cpp 0.7 REQUIRED)
find_package(meshoptimizer REQUIRED)
pkg_check_modules(decoders REQUIRED IMPORTED_TARGET GLOBAL draco libutf8proc libwebp)
target_link_libraries(lamplight_renderer PRIVATE yaml-cpp meshoptimizer::meshoptimizer PkgConfig::decoders)
