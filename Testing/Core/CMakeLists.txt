find_package(Threads REQUIRED)

add_library(mfa_test_support STATIC support/complexes.c support/invariants.c support/paper.c
  support/portions.c support/random_model.c support/sampled.c support/scene.c
  support/solids.c support/support.c support/surface.c
  support/team.c)
target_include_directories(mfa_test_support PUBLIC support)
target_link_libraries(mfa_test_support PUBLIC mfa_core cmocka Threads::Threads)
target_compile_definitions(mfa_test_support PUBLIC _GNU_SOURCE)
target_compile_options(mfa_test_support PUBLIC ${MFA_WARNINGS} -Wno-unused-parameter)

set(samples ${CMAKE_CURRENT_BINARY_DIR}/samples)
set(sample_files layout_a layout_b overlays several_blocks solid variables)
list(TRANSFORM sample_files REPLACE ".+" "${samples}/\\0.mfa")
add_custom_command(OUTPUT ${sample_files}
  COMMAND ${Python3_EXECUTABLE} -B ${support}/mfa_writer.py ${samples}
  DEPENDS ${support}/mfa_writer.py)
add_custom_target(mfa_sample_files ALL DEPENDS ${sample_files})

function(mfa_add_core_test path)
  get_filename_component(program ${path} NAME)
  add_executable(${program} ${path}.c)
  target_link_libraries(${program} PRIVATE mfa_test_support)
  string(REPLACE "test_" "" name ${program})
  add_test(NAME core.${name} COMMAND ${program} ${ARGN})
endfunction()

foreach(program api/test_session api/test_workflow base/test_memory domain/test_volumes_join
    certified/test_classes certified/test_degenerate certified/test_fitted
    certified/test_simple certified/test_spans certified/textbook closed/test_metric critical/test_critical
    contour/test_contour grid/test_grid features/test_features features/test_products
    fit/test_faithful fit/test_fit fit/test_layers graph/test_graph
    isosurface/test_isosurface critical/test_in_volumes model/test_model
    morse/test_lines morse/test_morse ranks/test_portions tracing/test_tracing)
  mfa_add_core_test(${program})
endforeach()
# These test what has no public call.
foreach(program test_lines test_memory test_products test_volumes_join)
  target_include_directories(${program} PRIVATE ${PROJECT_SOURCE_DIR}/Core)
endforeach()
mfa_add_core_test(api/test_small_calls ${samples}/variables.mfa ${samples}/solid.mfa)
add_executable(circle ../Install/circle.c)
target_link_libraries(circle PRIVATE mfa_core)
add_executable(write_cases api/write_cases.c)
target_link_libraries(write_cases PRIVATE mfa_test_support)

# The sanitizers slow these tenfold, so they get the first seeds alone. The rest of their seeds are
# the tests named long, which only `./setup.sh long` runs.
function(mfa_add_seeded_test path seeds first_seeds)
  get_filename_component(program ${path} NAME)
  if(NOT CMAKE_C_FLAGS MATCHES "-fsanitize")
    mfa_add_core_test(${path} ${seeds})
    return()
  endif()
  mfa_add_core_test(${path} ${first_seeds})
  math(EXPR rest "${seeds} - ${first_seeds}")
  add_test(NAME long.${program} COMMAND ${program} ${rest} ${first_seeds} CONFIGURATIONS Long)
endfunction()
mfa_add_seeded_test(certified/properties 1000 240)
mfa_add_seeded_test(closed/globes 12 3)
mfa_add_seeded_test(contour/sides 400 40)
mfa_add_seeded_test(isosurface/volumes 200 30)
mfa_add_seeded_test(morse/diagrams 600 60)
mfa_add_seeded_test(morse/graphs 120 16)
mfa_add_seeded_test(ranks/partitions 150 15)
mfa_add_seeded_test(ranks/unions 42 7)
mfa_add_core_test(closed/seams 300)
mfa_add_core_test(fit/shapes 1000)
mfa_add_core_test(file/fuzz_file ${sample_files})
mfa_add_core_test(base/test_failure ${samples}/variables.mfa ${samples}/overlays.mfa
  ${samples}/solid.mfa)
target_link_options(test_failure PRIVATE
  LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free)
# Otherwise the compiler turns the wrappers' own calls back into malloc and calloc.
target_compile_options(test_failure PRIVATE -fno-builtin)

if(MFA_LIBFUZZER)
  target_compile_definitions(fuzz_file PRIVATE MFA_LIBFUZZER)
  target_link_options(fuzz_file PRIVATE -fsanitize=fuzzer)
endif()

# Rare models: both labels change at the tip of a hairpin (three); a label may be handed on across
# a change (two); a saddle beside a mask, and beside the border; a tie at the border beside a thin
# span, and at a corner; a change just beside a critical point; a site as small as a knot corner.
foreach(seed 22572 41881 67883 2815 13777 55351 37306 7739 4519 35812 80775)
  add_test(NAME core.rare.${seed} COMMAND properties 1 ${seed})
endforeach()
# Rare complexes: a saddle in a reflex corner (two); a line on a symmetry that repels; a slide that
# looks into the next span; a wall whose slope touches 0; a ray that would cross a trench; a narrow
# slope beside a wall (two); a saddle one thin span from the border; a cusp beside a level line.
foreach(seed 1113 753 4398 3495 5829 5084 2599 4494 3336 7673)
  add_test(NAME core.rare.complex.${seed} COMMAND diagrams 1 ${seed})
endforeach()

# The longest test starts first, so that no core waits for it at the end.
set_tests_properties(core.failure PROPERTIES COST 300)
