# Debian 13 renames ParaView's Python modules, but not in the list of its targets, so find_package
# would stop at a missing file. We link none of them. This variable of CMake 3.28 and later is the
# only way to skip the check of one target.
file(GLOB lists /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/cmake/paraview*/*Python*-targets.cmake
  /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/cmake/paraview*/vtk/*Python*-targets.cmake)
foreach(list IN LISTS lists)
  file(STRINGS ${list} lines REGEX "^add_library\\(.* MODULE IMPORTED\\)")
  foreach(line IN LISTS lines)
    string(REGEX REPLACE "^add_library\\(([^ ]+) .*" "\\1" target "${line}")
    set(_cmake_import_check_xcframework_for_${target} /)
  endforeach()
endforeach()

# Likewise, conda-forge lists VTK's writer of videos, but has it in a package of its own.
foreach(target VTK::IOFFMPEG VTK::vtkIOFFMPEGPython)
  set(_cmake_import_check_xcframework_for_${target} /)
endforeach()

# ParaView 6 links Protocol Buffers, and looks for them only if all of its components are asked for.
find_package(protobuf CONFIG QUIET)
