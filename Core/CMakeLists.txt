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

function(mfa_add_objects name)
  add_library(${name} OBJECT ${ARGN})
  target_link_libraries(${name} PRIVATE mfa_core_settings)
  set_target_properties(${name} PROPERTIES C_VISIBILITY_PRESET hidden)
  set(mfa_objects ${mfa_objects} $<TARGET_OBJECTS:${name}> PARENT_SCOPE)
endfunction()

# Each is compiled plainly for its rules, and for each instruction set for its kernels.
set(mfa_features features/contour.c features/jacobi.c features/ridge.c features/surface_ridge.c)

mfa_add_objects(mfa_core_objects
  entry.c features/features.c ${mfa_features}
  base/arena.c base/array.c base/crew.c base/error.c base/options.c base/run.c base/team.c
  base/unite.c
  model/axis.c model/field.c model/geometry.c model/image.c
  model/mask.c model/model.c model/net.c model/pole.c model/range.c
  model/refine.c model/sample.c model/spans.c model/surface.c model/window.c
  model/volume/brick.c model/volume/range.c model/volume/sample.c model/volume/solid.c
  model/volume/volume.c
  grid/closing.c grid/data.c grid/layers.c grid/layout.c grid/mend.c grid/numbers.c grid/place.c
  grid/survey.c
  fit/design.c fit/extrema.c fit/fit.c fit/gaussians.c fit/grid.c fit/misfit.c fit/nested.c
  fit/options.c fit/portion.c fit/read.c fit/smooth.c fit/spans.c fit/synthetic.c
  fit/interpolating/block.c fit/interpolating/interpolant.c fit/interpolating/model.c
  fit/interpolating/nodes.c
  fit/closed/calm.c fit/closed/crop.c fit/closed/pad.c fit/closed/poles.c
  fit/faithful/caps.c fit/faithful/correct.c fit/faithful/faithful.c fit/faithful/ghosts.c
  fit/faithful/guard.c fit/faithful/limits.c fit/faithful/order.c fit/faithful/overshoot.c
  fit/faithful/peaks.c fit/faithful/rules.c fit/faithful/screen.c fit/faithful/tail.c
  fit/mesh/beads.c fit/mesh/lattice.c fit/mesh/lines.c fit/mesh/links.c fit/mesh/mesh.c
  fit/mesh/resample.c
  fit/squares/holes.c fit/squares/regularised.c fit/squares/squares.c fit/squares/stencil.c
  file/cursor.c file/index.c file/overlay_convert.c file/overlay_load.c file/overlay_rule.c
  file/read.c
  zero/graded.c zero/metric.c zero/pair.c zero/plateau.c zero/ripple.c zero/sites.c zero/span.c
  zero/surface.c zero/zero.c
  critical/cap.c critical/cells.c critical/search.c critical/set.c
  critical/volume/search.c critical/volume/set.c critical/volume/slopes.c
  tiles/draw.c tiles/forms.c tiles/fuse.c tiles/place.c tiles/strands.c tiles/sweep.c tiles/tile.c
  graph/bridge.c graph/caps.c graph/chain.c graph/count.c graph/cuts.c graph/explain.c
  graph/extract.c graph/graph.c graph/measure.c graph/names.c graph/select.c graph/share.c
  graph/size.c graph/stitch.c graph/trim.c graph/write.c
  certified/bernstein.c certified/branches.c certified/certified.c certified/changes.c
  certified/classes.c certified/crests.c certified/edges.c certified/inherit.c certified/pairing.c
  certified/passed.c certified/resolve.c certified/ripples.c certified/roots.c certified/simple.c
  certified/singular.c certified/span.c certified/subdivide.c certified/trough.c certified/walls.c
  tracing/connect.c tracing/implicit.c tracing/labels.c tracing/trace.c tracing/tracing.c
  morse/basins.c morse/border.c morse/cells.c morse/complex.c morse/lines.c morse/nodes.c
  morse/pairs.c morse/rings.c morse/runner.c morse/skeleton.c morse/slide.c morse/slope.c
  morse/spots.c morse/targets.c morse/weights.c
  isosurface/balance.c isosurface/cases.c isosurface/forest.c isosurface/grow.c
  isosurface/portions.c isosurface/prove.c isosurface/seams.c isosurface/share.c isosurface/signs.c
  isosurface/size.c isosurface/surface.c isosurface/triangles.c isosurface/vertices.c
  isosurface/write.c
  contour/arcs.c contour/chords.c contour/collapse.c contour/collar.c contour/contour.c
  contour/cube.c contour/discs.c contour/join.c contour/march.c contour/partition.c contour/seas.c
  contour/shading.c contour/sheet.c
  contour/square.c contour/sweep.c contour/tile.c contour/vertices.c contour/write.c
  kernels/select.c)

# Only code that is chosen at run time may use more than the baseline instruction set.
set(mfa_isas portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT MFA_PORTABLE_ONLY)
  list(APPEND mfa_isas avx2 avx512)
  set(mfa_flags_avx2 -mavx2 -mfma)
  set(mfa_flags_avx512 ${mfa_flags_avx2} -mavx512f -mavx512dq -mavx512vl)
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
