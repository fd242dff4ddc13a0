# What `cmake --install` puts in place, and the Debian package of the same files.
include(GNUInstallDirs)

include(licences.cmake)
set(licences ${PROJECT_BINARY_DIR}/THIRD-PARTY-LICENSES)
write_licences(${licences})

# pip is building a wheel, which has places for only these.
if(SKBUILD)
  install(TARGETS uscan DESTINATION ${SKBUILD_SCRIPTS_DIR})
  install(FILES ${licences} DESTINATION ${SKBUILD_METADATA_DIR}/licenses)
  return()
endif()

install(TARGETS uscan)
install(FILES ${licences} TYPE DOC)

# install_generated(KIND FILE DIRECTORY) installs what `uscan --generate KIND` prints.
function(install_generated kind file directory)
  add_custom_command(TARGET uscan POST_BUILD COMMAND uscan --generate ${kind} > ${file} BYPRODUCTS ${file})
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${file} DESTINATION ${directory})
endfunction()

# A sanitized program may not start under the build tool (see ./dev), and nobody installs one.
if(NOT USCAN_SANITIZERS)
  install_generated(man uscan.1 ${CMAKE_INSTALL_MANDIR}/man1)
  install_generated(complete-bash uscan ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
  install_generated(complete-zsh _uscan ${CMAKE_INSTALL_DATADIR}/zsh/site-functions)
  install_generated(complete-fish uscan.fish ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)
endif()
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ TYPE DOC FILES_MATCHING PATTERN *.md)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC RENAME copyright)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The uscan project")
set(CPACK_PACKAGE_DESCRIPTION "Finds credentials and plain passwords in files, archives and git history.")
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/debian_layout.cmake)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SECTION utils)
if(CMAKE_CROSSCOMPILING)
  # dpkg-shlibdeps knows only this machine's libraries. All but libc are linked in.
  set(CPACK_DEBIAN_PACKAGE_ARCHITECTURE arm64)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libc6 (>= 2.36)")
else()
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
endif()
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS git)
# It has an unrelated /usr/bin/uscan.
set(CPACK_DEBIAN_PACKAGE_CONFLICTS devscripts)
include(CPack)
