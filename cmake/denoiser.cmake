# Finds or fetches Open Image Denoise 2, which Debian lacks. The program loads it at run time, so a failure
# here is only a notice. A fetched copy goes to oidn/ in the build folder, and is installed with the program.
option(LAMPLIGHT_FETCH_DENOISER "Fetch Open Image Denoise if the system has none" ON)
set(LAMPLIGHT_OIDN_ARCHIVE
    https://github.com/RenderKit/oidn/releases/download/v2.3.3/oidn-2.3.3.x86_64.linux.tar.gz
    CACHE STRING "URL of the makers' archive, for a machine without a conda tool")
set(LAMPLIGHT_OIDN_SHA256 3c385230d9e6f63527ba72f2229594dbac5051674219d72e0044b5d0b841796f
    CACHE STRING "That archive's checksum")
set(oidn_folder ${PROJECT_BINARY_DIR}/oidn)

# Takes the processor's libraries and the licences. Whatever else came with them, such as another oneTBB,
# stays off the program's path.
function(oidn_adopt root documents)
    file(GLOB libraries ${root}/lib/libOpenImageDenoise.so.2* ${root}/lib/libOpenImageDenoise_core.so.*
        ${root}/lib/libOpenImageDenoise_device_cpu.so.*)
    file(GLOB licences ${documents}/LICENSE.txt ${documents}/third-party-programs.txt)
    if(libraries AND licences)
        file(COPY ${licences} DESTINATION ${oidn_folder}/licences)
        file(COPY ${libraries} DESTINATION ${oidn_folder}/lib)
    endif()
endfunction()

function(oidn_from_conda_forge scratch)
    find_program(LAMPLIGHT_CONDA NAMES micromamba mamba conda DOC "Fetches the denoiser from conda-forge")
    if(NOT LAMPLIGHT_CONDA)
        return()
    endif()
    message(STATUS "Fetching Open Image Denoise from conda-forge")
    execute_process(
        COMMAND ${LAMPLIGHT_CONDA} create --yes --quiet --prefix ${scratch}/conda --no-deps --override-channels
            --channel conda-forge openimagedenoise=2.5.1
        TIMEOUT 600 OUTPUT_QUIET ERROR_QUIET)
    oidn_adopt(${scratch}/conda ${scratch}/conda/share/doc/OpenImageDenoise)
endfunction()

function(oidn_from_archive scratch)
    if(LAMPLIGHT_OIDN_ARCHIVE MATCHES x86_64 AND NOT CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
        return()
    endif()
    message(STATUS "Fetching ${LAMPLIGHT_OIDN_ARCHIVE}")
    file(DOWNLOAD ${LAMPLIGHT_OIDN_ARCHIVE} ${scratch}/oidn.tar.gz STATUS status INACTIVITY_TIMEOUT 30)
    list(GET status 1 cause)
    if(NOT status MATCHES "^0;")
        message(STATUS "It cannot be fetched: ${cause}")
        return()
    endif()
    file(SHA256 ${scratch}/oidn.tar.gz checksum)
    if(NOT checksum STREQUAL LAMPLIGHT_OIDN_SHA256)
        message(STATUS "Its checksum is not LAMPLIGHT_OIDN_SHA256, so it is not used")
        return()
    endif()
    file(ARCHIVE_EXTRACT INPUT ${scratch}/oidn.tar.gz DESTINATION ${scratch}/archive)
    file(GLOB root ${scratch}/archive/*)
    oidn_adopt(${root} ${root}/doc)
endfunction()

find_library(LAMPLIGHT_SYSTEM_OIDN libOpenImageDenoise.so.2 NO_CMAKE_PATH NO_CMAKE_ENVIRONMENT_PATH
    NO_SYSTEM_ENVIRONMENT_PATH NO_CMAKE_INSTALL_PREFIX)
if(LAMPLIGHT_FETCH_DENOISER AND NOT LAMPLIGHT_SYSTEM_OIDN)
    foreach(source conda_forge archive)
        if(NOT EXISTS ${oidn_folder}/lib/libOpenImageDenoise.so.2)
            cmake_language(CALL oidn_from_${source} ${PROJECT_BINARY_DIR}/oidn-download)
            file(REMOVE_RECURSE ${PROJECT_BINARY_DIR}/oidn-download)
        endif()
    endforeach()
    if(NOT EXISTS ${oidn_folder}/lib/libOpenImageDenoise.so.2)
        message(NOTICE "Open Image Denoise could not be fetched, so pictures will not be denoised; see docs/install.md")
    endif()
endif()
