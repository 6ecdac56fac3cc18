set(xml Common.xml Curves.xml Models.xml)

paraview_add_plugin(MFATopology
  VERSION ${PROJECT_VERSION}
  REQUIRED_ON_CLIENT REQUIRED_ON_SERVER
  MODULES MFATopology::Filters MFATopology::Domains
  MODULE_FILES ${PROJECT_SOURCE_DIR}/Filters/vtk.module ${CMAKE_CURRENT_SOURCE_DIR}/Domains/vtk.module
  SERVER_MANAGER_XML ${xml}
  PYTHON_MODULES mfatopology/__init__.py mfatopology/comparison.py mfatopology/splines.py
  SOURCES Display.cxx
  EXTRA_INCLUDES ${CMAKE_CURRENT_SOURCE_DIR}/Display.h
  INITIALIZERS mfa::SetUpDisplay)
target_link_libraries(MFATopology PRIVATE ParaView::RemotingServerManager)
set_source_files_properties(Display.cxx PROPERTIES COMPILE_OPTIONS "${MFA_WARNINGS}")
# Otherwise calls such as std::vector's growth bind to ParaView's unoptimised copies.
target_link_options(MFATopology PRIVATE LINKER:-Bsymbolic-functions)
