# A project of its own that uses the visibility library. It needs neither Embree nor OpenImageIO.
cmake_minimum_required(VERSION 3.25)
project(behind_the_wall LANGUAGES CXX)

set(LAMPLIGHT_GIT_URL "" CACHE STRING "Build Lamplight from this repository instead of finding it installed")
set(LAMPLIGHT_GIT_TAG main CACHE STRING "The branch, tag or commit to build")

if(LAMPLIGHT_GIT_URL)
    include(FetchContent)
    FetchContent_Declare(lamplight GIT_REPOSITORY ${LAMPLIGHT_GIT_URL} GIT_TAG ${LAMPLIGHT_GIT_TAG})
    FetchContent_MakeAvailable(lamplight)
else()
    find_package(lamplight 0.1 REQUIRED)
endif()

add_executable(behind_the_wall main.cpp)
target_link_libraries(behind_the_wall PRIVATE lamplight::visibility)
