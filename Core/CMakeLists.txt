# The C core. It also builds by itself, without ParaView: cmake -S Core -B build/core
cmake_minimum_required(VERSION 3.21)
if(NOT PROJECT_NAME)
  include(cmake/version.cmake)
  project(MFATopologyCore VERSION ${MFA_VERSION} LANGUAGES C)
  include(cmake/settings.cmake)
endif()
include(CMakePackageConfigHelpers)

add_library(mfa_core_settings INTERFACE)
target_include_directories(mfa_core_settings INTERFACE . include)
target_compile_definitions(mfa_core_settings INTERFACE
  MFA_BUILDING_SHARED _DEFAULT_SOURCE _FILE_OFFSET_BITS=64)
target_compile_options(mfa_core_settings INTERFACE
  ${MFA_WARNINGS} -Wconversion -fno-math-errno -fno-semantic-interposition)

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  # GCC 12 moves vectors through MMX registers and leaves them in use, after which long double
  # arithmetic on that thread gives NaN.
  target_compile_options(mfa_core_settings INTERFACE -mno-mmx)
endif()

if(SKBUILD)
  target_compile_options(mfa_core_settings INTERFACE
    "SHELL:-include \"${CMAKE_CURRENT_SOURCE_DIR}/base/old_glibc.h\"")
endif()

function(mfa_add_objects name)
  add_library(${name} OBJECT ${ARGN})
  target_link_libraries(${name} PRIVATE mfa_core_settings)
  set_target_properties(${name} PROPERTIES C_VISIBILITY_PRESET hidden)
  set(mfa_objects ${mfa_objects} $<TARGET_OBJECTS:${name}> PARENT_SCOPE)
endfunction()

# Each is compiled plainly for its rules, and for each instruction set for its kernels.
set(mfa_features features/contour.c features/jacobi.c features/ridge.c features/surface_ridge.c)

file(GLOB_RECURSE mfa_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.c)
list(FILTER mfa_sources INCLUDE REGEX "^[a-z_/]+\\.c$") # not those of a build folder
list(FILTER mfa_sources EXCLUDE REGEX "^kernels/")
mfa_add_objects(mfa_core_objects ${mfa_sources} kernels/select.c)
# These files store one coordinate and soon load both. Paired by the compiler, such loads stall.
set(mfa_unpaired ${mfa_sources})
list(FILTER mfa_unpaired INCLUDE REGEX "^(critical|extract)/")
set_source_files_properties(${mfa_unpaired} PROPERTIES COMPILE_OPTIONS -fno-tree-slp-vectorize)

# Only code that is chosen at run time may use more than the baseline instruction set.
set(mfa_isas portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT MFA_PORTABLE_ONLY)
  list(APPEND mfa_isas avx2 avx512)
  set(mfa_flags_avx2 -mavx2 -mfma)
  set(mfa_flags_avx512 ${mfa_flags_avx2} -mavx512f -mavx512dq -mavx512vl)
  include(CheckCCompilerFlag)
  check_c_compiler_flag("-Werror -mevex512" MFA_NEEDS_EVEX512) # Clang 18 to 20 has this switch
  if(MFA_NEEDS_EVEX512)
    list(APPEND mfa_flags_avx512 -mevex512)
  endif()
  target_compile_definitions(mfa_core_objects PRIVATE MFA_X86_KERNELS)
endif()
# Neighbouring cells must get the same bits for what they share, so these fuse no operations.
set(mfa_exact_kernels kernels/cells.c kernels/hermite.c)
set_source_files_properties(${mfa_exact_kernels} PROPERTIES COMPILE_OPTIONS -ffp-contract=off)
foreach(isa IN LISTS mfa_isas)
  mfa_add_objects(mfa_kernels_${isa}
    kernels/cube.c kernels/field.c kernels/fit.c kernels/flow.c kernels/lane.c kernels/level.c
    kernels/patch.c ${mfa_exact_kernels} ${mfa_features})
  target_compile_definitions(mfa_kernels_${isa} PRIVATE MFA_ISA=${isa})
  target_compile_options(mfa_kernels_${isa} PRIVATE -ffp-contract=fast ${mfa_flags_${isa}})
endforeach()

# The plugin and the tests link the archive; other programs get the shared library.
add_library(mfa_core STATIC ${mfa_objects})
set_target_properties(mfa_core PROPERTIES MFA_OBJECTS "${mfa_objects}")
add_library(mfatopology SHARED ${mfa_objects})
add_library(MFATopology::core ALIAS mfatopology)
set_target_properties(mfatopology PROPERTIES
  EXPORT_NAME core VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
foreach(library mfa_core mfatopology)
  target_include_directories(${library} PUBLIC
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(${library} PUBLIC $<$<NOT:$<PLATFORM_ID:Windows>>:m>)
endforeach()

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/MFATopology)
install(TARGETS mfatopology EXPORT MFATopology)
install(DIRECTORY include/mfa TYPE INCLUDE)
install(EXPORT MFATopology NAMESPACE MFATopology:: FILE MFATopologyConfig.cmake
  DESTINATION ${package_dir})
write_basic_package_version_file(MFATopologyConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/MFATopologyConfigVersion.cmake DESTINATION ${package_dir})

file(RELATIVE_PATH MFA_PKGCONFIG_TO_INCLUDE
  ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/mfatopology.pc.in mfatopology.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/mfatopology.pc
  DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
