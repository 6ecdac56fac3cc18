cmake_minimum_required(VERSION 3.21)
include(Core/cmake/version.cmake)
project(MFATopology VERSION ${MFA_VERSION} LANGUAGES C)

include(Core/cmake/settings.cmake)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(BUILD_SHARED_LIBS ON)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/lib)
option(BUILD_TESTING "Build the tests and the benchmark" ON)
option(MFA_CORE_ONLY "Build the C core and its tests alone, without ParaView" OFF)

add_subdirectory(Core)

# ParaView's Python must be the system's, whichever one comes first on PATH.
find_program(Python3_EXECUTABLE python3 HINTS /usr/bin)

if(NOT MFA_CORE_ONLY)
  add_subdirectory(Python)
  enable_language(CXX)
  include(Plugin/MissingTargets.cmake)
  # Without a component, ParaView asks for the development files of Qt, HDF5 and more.
  find_package(ParaView REQUIRED COMPONENTS RemotingCore RemotingServerManager RemotingViews)
  find_package(TBB REQUIRED)

  # ParaView cannot build from a descriptor in the top folder, so it is given a link to it.
  paraview_plugin_scan(
    PLUGIN_FILES ${CMAKE_CURRENT_SOURCE_DIR}/Plugin/paraview.plugin
    PROVIDES_PLUGINS plugins
    ENABLE_BY_DEFAULT ON)
  paraview_plugin_build(
    PLUGINS ${plugins}
    LIBRARY_DESTINATION lib
    LIBRARY_SUBDIRECTORY paraview/plugins
    INSTALL_HEADERS OFF)
  include(Plugin/Package.cmake)
endif()

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(Testing)
endif()
