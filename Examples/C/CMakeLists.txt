# Builds against an installed MFATopology: cmake -S . -B build -DCMAKE_PREFIX_PATH=PREFIX
cmake_minimum_required(VERSION 3.21)
project(MFATopologyExamples LANGUAGES C)

if(NOT TARGET MFATopology::core)
  find_package(MFATopology 1.0 REQUIRED)
endif()
foreach(example grid sine_network)
  add_executable(${example} ${example}.c)
  target_link_libraries(${example} PRIVATE MFATopology::core)
endforeach()
