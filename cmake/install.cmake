include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# The visibility library is the only C++ interface that other projects may rely on.
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/lamplight)
install(TARGETS lamplight_visibility EXPORT lamplight-targets)
install(DIRECTORY visibility/include/ TYPE INCLUDE)
install(EXPORT lamplight-targets NAMESPACE lamplight:: DESTINATION ${package_folder})
write_basic_package_version_file(lamplight-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/lamplight-config.cmake ${PROJECT_BINARY_DIR}/lamplight-config-version.cmake
    DESTINATION ${package_folder})

if(LAMPLIGHT_RENDERER)
    install(TARGETS lamplight lamplight-scenes)
    install(PROGRAMS tools/slurm-render.sh TYPE BIN RENAME lamplight-slurm)
    install(FILES ${PROJECT_BINARY_DIR}/lamplight-blender.zip DESTINATION ${CMAKE_INSTALL_DATADIR}/lamplight)
    install(DIRECTORY scenes examples DESTINATION ${CMAKE_INSTALL_DATADIR}/lamplight
        PATTERN residential.glb EXCLUDE PATTERN generated EXCLUDE PATTERN build EXCLUDE)
    if(EXISTS ${oidn_folder}/lib)
        install(DIRECTORY ${oidn_folder}/lib DESTINATION ${CMAKE_INSTALL_LIBDIR}/lamplight)
        install(DIRECTORY ${oidn_folder}/licences/ DESTINATION ${CMAKE_INSTALL_DOCDIR}/open-image-denoise)
        set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS_PRIVATE_DIRS ${oidn_folder}/lib)
    endif()
    install(FILES ${PROJECT_BINARY_DIR}/lamplight.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
    install(FILES ${PROJECT_BINARY_DIR}/lamplight.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
        RENAME lamplight)
    install(FILES README.md CONTRIBUTING.md LICENSE NOTICES.md TYPE DOC)
    foreach(package libcli11-dev libfmt-dev libglm-dev nlohmann-json3-dev)
        install(FILES /usr/share/doc/${package}/copyright DESTINATION ${CMAKE_INSTALL_DOCDIR}/notices
            RENAME ${package} OPTIONAL)
    endforeach()
    install(DIRECTORY docs TYPE DOC)
endif()

if(PROJECT_IS_TOP_LEVEL)
    set(CPACK_GENERATOR DEB)
    set(CPACK_STRIP_FILES ON)
    set(CPACK_PACKAGE_CONTACT "The Lamplight project")
    set(CPACK_PACKAGE_DESCRIPTION "Lamplight proves where each light cannot reach, and skips those lights.
This package holds the program, example scenes and the C++ visibility library.")
    set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
    set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
    set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
    # Needed only to build against the library.
    set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libglm-dev, libtbb-dev")
    set(CPACK_DEBIAN_PACKAGE_SUGGESTS "ffmpeg, slurm-client")
    include(CPack)
endif()
