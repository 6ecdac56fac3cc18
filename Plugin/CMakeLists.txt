set(xml Common.xml Curves.xml Models.xml)

# ParaView's build does not notice that the help's sources have changed.
set(help_sources ${xml} Help/MFATopology.html)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${help_sources})
foreach(source IN LISTS help_sources)
  if(${CMAKE_CURRENT_SOURCE_DIR}/${source} IS_NEWER_THAN ${CMAKE_CURRENT_BINARY_DIR}/paraview_help)
    file(REMOVE_RECURSE ${CMAKE_CURRENT_BINARY_DIR}/paraview_help)
  endif()
endforeach()

paraview_add_plugin(MFATopology
  VERSION ${PROJECT_VERSION}
  REQUIRED_ON_CLIENT REQUIRED_ON_SERVER
  MODULES MFATopology::Filters MFATopology::Domains
  MODULE_FILES ${PROJECT_SOURCE_DIR}/Filters/vtk.module ${CMAKE_CURRENT_SOURCE_DIR}/Domains/vtk.module
  SERVER_MANAGER_XML ${xml}
  PYTHON_MODULES mfatopology/__init__.py mfatopology/comparison.py mfatopology/splines.py
  DOCUMENTATION_DIR ${CMAKE_CURRENT_SOURCE_DIR}/Help
  SOURCES Display.cxx
  EXTRA_INCLUDES ${CMAKE_CURRENT_SOURCE_DIR}/Display.h
  INITIALIZERS mfa::SetUpDisplay)
target_link_libraries(MFATopology PRIVATE ParaView::RemotingServerManager)
set_source_files_properties(Display.cxx PROPERTIES COMPILE_OPTIONS "${MFA_WARNINGS}")
# Otherwise calls such as std::vector's growth bind to ParaView's unoptimised copies.
target_link_options(MFATopology PRIVATE LINKER:-Bsymbolic-functions)
