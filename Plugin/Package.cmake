# The .deb. This file is read twice: by CMake, and then by CPack just before it packs the files.
if(CPACK_TEMPORARY_DIRECTORY)
  # The folder "plugins" beside ParaView's programs is the only one that it searches by itself.
  file(MAKE_DIRECTORY ${CPACK_TEMPORARY_DIRECTORY}/usr/bin/plugins)
  file(CREATE_LINK ../../lib/paraview/plugins/MFATopology/MFATopology.so
    ${CPACK_TEMPORARY_DIRECTORY}/usr/bin/plugins/MFATopology.so SYMBOLIC)
  return()
endif()

# ParaView's macros install the static modules too, although the plugin already holds them.
install(CODE [[
  set(lib $ENV{DESTDIR}${CMAKE_INSTALL_PREFIX}/lib)
  file(GLOB archives "${lib}/libMFATopology*.a" "${lib}/paraview/plugins/MFATopology/*.a")
  if(archives)
    file(REMOVE ${archives})
  endif()
]])
install(DIRECTORY Examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/mfatopology/examples
  PATTERN __pycache__ EXCLUDE)
install(DIRECTORY Documentation TYPE DOC)
install(FILES README.md TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME paraview-mfatopology)
set(CPACK_PACKAGE_CONTACT "The MFATopology maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY
  "ParaView plugin for contours, Jacobi sets and ridges of B-spline models")
set(CPACK_PACKAGE_DESCRIPTION "The ParaView plugin, and its core as a C library.")
set(CPACK_STRIP_FILES ON)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_FILE})
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
# A compiled plugin fits only the ParaView that it was built for.
math(EXPR next_minor "${ParaView_VERSION_MINOR} + 1")
string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS
  "paraview (>= ${ParaView_VERSION_MAJOR}.${ParaView_VERSION_MINOR})"
  "paraview (<< ${ParaView_VERSION_MAJOR}.${next_minor}~)")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3-paraview, python3-scipy, python-matplotlib-data")
include(CPack)
