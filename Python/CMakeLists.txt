# The compiled part of the Python package: the core with threads, and the XML of its plugin.
cmake_minimum_required(VERSION 3.21)
if(NOT PROJECT_NAME)
  include(../Core/cmake/version.cmake)
  project(MFATopologyPython VERSION ${MFA_VERSION} LANGUAGES C)
  include(../Core/cmake/settings.cmake)
  if(NOT CMAKE_C_COMPILER_ID MATCHES "GNU|Clang")
    message(FATAL_ERROR "The core needs GCC or Clang, for their vectors. Set CC to one of them.")
  endif()
  add_subdirectory(../Core Core EXCLUDE_FROM_ALL)
  find_package(Python3 REQUIRED COMPONENTS Interpreter)
endif()

set(package ${CMAKE_CURRENT_BINARY_DIR}/mfatopology)
file(GLOB definitions ../Plugin/*.xml ../Plugin/Shared/*.xml)
add_custom_command(OUTPUT ${package}/plugin/MFATopology.xml
  COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/adapt_xml.py
    ${CMAKE_CURRENT_SOURCE_DIR}/../Plugin ${package}/plugin/MFATopology.xml
  DEPENDS adapt_xml.py ${definitions})

get_target_property(objects mfa_core MFA_OBJECTS)
set(kind MODULE)
if(APPLE) # not every linker for macOS makes bundles, and ctypes loads either kind
  set(kind SHARED)
  set(CMAKE_SHARED_LIBRARY_SUFFIX .so)
endif()
add_library(mfatopology_python ${kind} host.c ${objects} ${package}/plugin/MFATopology.xml)
set_target_properties(mfatopology_python PROPERTIES PREFIX "" OUTPUT_NAME _library
  LIBRARY_OUTPUT_DIRECTORY $<1:${package}> C_VISIBILITY_PRESET hidden)
target_include_directories(mfatopology_python PRIVATE ../Filters)
target_link_libraries(mfatopology_python PRIVATE mfa_core_settings)
if(NOT WIN32)
  target_link_libraries(mfatopology_python PRIVATE m -pthread)
endif()
if(SKBUILD AND CMAKE_SYSTEM_NAME STREQUAL Linux) # before glibc 2.34, threads have their own library
  find_library(MFA_THREAD_LIBRARY libpthread.so.0)
  if(MFA_THREAD_LIBRARY)
    target_link_options(mfatopology_python PRIVATE
      LINKER:--push-state,--no-as-needed,${MFA_THREAD_LIBRARY},--pop-state)
  endif()
endif()

if(SKBUILD)
  install(TARGETS mfatopology_python DESTINATION mfatopology COMPONENT python)
  install(FILES ${package}/plugin/MFATopology.xml DESTINATION mfatopology/plugin COMPONENT python)
elseif(NOT CMAKE_CROSSCOMPILING) # the build folder then holds a package that the tests can import
  file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} mfatopology/*.py)
  file(MAKE_DIRECTORY ${package}/plugin)
  foreach(module IN LISTS modules)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${module} ${CMAKE_CURRENT_BINARY_DIR}/${module}
      SYMBOLIC)
  endforeach()
endif()
