# The file parsers' libraries.
find_package(yaml-cpp 0.7 REQUIRED)
find_package(meshoptimizer REQUIRED)
pkg_check_modules(decoders REQUIRED IMPORTED_TARGET GLOBAL libutf8proc libwebp zlib)
# Draco's own pkg-config file is broken in Debian 13.
find_library(LAMPLIGHT_DRACO draco REQUIRED)
target_link_libraries(PkgConfig::decoders INTERFACE ${LAMPLIGHT_DRACO})
target_link_libraries(lamplight_renderer PRIVATE yaml-cpp meshoptimizer::meshoptimizer PkgConfig::decoders)
