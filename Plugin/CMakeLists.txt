# Properties that several filters share are pasted in, not inherited: ParaView leaves inherited ones
# out of the help pages, and puts them first in the panel.
set(parts Absolute Arrays Domain FieldDisplay Fit Input Lines Method Metric Missing PassArrays
  Smoothing Threads)
foreach(name Classes Complex Curves Export Extensions Models)
  file(READ ${name}.xml text)
  foreach(part IN LISTS parts)
    file(READ Shared/${part}.xml shared)
    string(REPLACE "<!-- include ${part} -->" "${shared}" text "${text}")
  endforeach()
  file(CONFIGURE OUTPUT ${name}.xml CONTENT "${text}" @ONLY)
  list(APPEND xml ${CMAKE_CURRENT_BINARY_DIR}/${name}.xml)
endforeach()
list(TRANSFORM parts REPLACE ".+" "Shared/\\0.xml")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS
  Classes.xml Complex.xml Curves.xml Export.xml Extensions.xml Models.xml ${parts}
  Help/MFATopology.html)

# ParaView's build does not notice that the help's sources have changed.
foreach(source ${xml} ${CMAKE_CURRENT_SOURCE_DIR}/Help/MFATopology.html)
  if(${source} IS_NEWER_THAN ${CMAKE_CURRENT_BINARY_DIR}/paraview_help)
    file(REMOVE_RECURSE ${CMAKE_CURRENT_BINARY_DIR}/paraview_help)
  endif()
endforeach()

if(NOT PARAVIEW_QT_MAJOR_VERSION) # ParaView 5.11 does not set it
  set(PARAVIEW_QT_MAJOR_VERSION 5)
endif()
# ParaView 5 makes help pages with a tool that Qt 6 no longer has. ParaView 6 can use xsltproc.
find_program(MFA_XSLTPROC xsltproc)
set(help DOCUMENTATION_DIR ${CMAKE_CURRENT_SOURCE_DIR}/Help)
if(NOT PARAVIEW_USE_QT OR (PARAVIEW_QT_MAJOR_VERSION GREATER 5 AND
    (ParaView_VERSION VERSION_LESS 6 OR NOT MFA_XSLTPROC)))
  set(help XML_DOCUMENTATION OFF)
endif()

paraview_add_plugin(MFATopology
  VERSION ${PROJECT_VERSION}
  REQUIRED_ON_CLIENT REQUIRED_ON_SERVER
  MODULES MFATopology::Filters MFATopology::Remoting
  MODULE_FILES ${PROJECT_SOURCE_DIR}/Filters/vtk.module ${CMAKE_CURRENT_SOURCE_DIR}/Remoting/vtk.module
  SERVER_MANAGER_XML ${xml}
  PYTHON_MODULES mfatopology/__init__.py mfatopology/comparison.py mfatopology/complexes.py
    mfatopology/figures.py mfatopology/insets.py mfatopology/panels.py mfatopology/pipeline.py
    mfatopology/splines.py mfatopology/views.py
  ${help}
  SOURCES Display.cxx Guard.cxx Legends.cxx Slider.cxx
  EXTRA_INCLUDES ${CMAKE_CURRENT_SOURCE_DIR}/Display.h
  INITIALIZERS mfa::SetUpDisplay)
# ParaView 6 runs each module outside its package to look for filters. Ours have none, and that step
# loses the plugin's XML.
set(generated ${CMAKE_CURRENT_BINARY_DIR}/MFATopologyPlugin.cxx)
file(READ ${generated} text)
if(text MATCHES "vtkPVPythonAlgorithmPlugin::InitializeFromStringAndGetXMLs[^;]*")
  string(REPLACE "${CMAKE_MATCH_0}" "" text "${text}")
  file(WRITE ${generated} "${text}")
endif()
target_link_libraries(MFATopology PRIVATE ParaView::RemotingServerManager ParaView::RemotingViews)
if(PARAVIEW_USE_QT AND TARGET VTK::PythonInterpreter)
  find_package(Qt${PARAVIEW_QT_MAJOR_VERSION} REQUIRED COMPONENTS Widgets)
  target_sources(MFATopology PRIVATE Menu.cxx)
  target_link_libraries(MFATopology PRIVATE
    Qt${PARAVIEW_QT_MAJOR_VERSION}::Widgets VTK::PythonInterpreter)
  target_compile_definitions(MFATopology PRIVATE MFA_WITH_MENU)
endif()
set_source_files_properties(Display.cxx Guard.cxx Legends.cxx Menu.cxx Slider.cxx PROPERTIES
  COMPILE_OPTIONS "${MFA_WARNINGS}")
# Otherwise calls such as std::vector's growth bind to ParaView's unoptimised copies.
target_link_options(MFATopology PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:-Bsymbolic-functions>)
# Guard.cxx calls a function that must not be looked for until then.
target_link_options(MFATopology PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:-z,lazy,-z,undefs>)
