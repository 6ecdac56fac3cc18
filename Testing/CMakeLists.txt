set(support ${CMAKE_CURRENT_SOURCE_DIR}/Support)
add_subdirectory(Core)
add_subdirectory(${PROJECT_SOURCE_DIR}/Examples/C Examples)
add_test(NAME layers COMMAND ${Python3_EXECUTABLE} ${support}/layers.py)
add_test(NAME manual.pages COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/Manual/test_pages.py)
if(MFA_CORE_ONLY)
  return()
endif()

set(MFA_SHARED ${PROJECT_SOURCE_DIR}/../shared CACHE PATH "Outside test data, if there is any")
set(plugin $<TARGET_FILE:MFATopology>)
set(pvpython $<TARGET_FILE:ParaView::pvpython> --no-mpi)
set(xvfb xvfb-run -a -s "-screen 0 1600x1200x24 -noreset")
set(loopback ${support}/loopback.sh)

function(mfa_add_test name)
  add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77
    ENVIRONMENT "MFA_PLUGIN=${plugin};MFA_SHARED=${MFA_SHARED};PYTHONDONTWRITEBYTECODE=1")
  if(xvfb-run IN_LIST ARGN) # two of them at once can pick the same display, so they start early
    set_tests_properties(${name} PROPERTIES RESOURCE_LOCK display COST 200)
  endif()
endfunction()

foreach(name bad_input closed curves export faithful grids habits memory meshes models morse oceans
    significance pieces reader samples shared slices tracks units volumes)
  mfa_add_test(plugin.${name} ${pvpython} Plugin/test_${name}.py)
endforeach()
mfa_add_test(plugin.same_as_core ${pvpython} Plugin/test_same_as_core.py $<TARGET_FILE:write_cases>)
foreach(name comparison display)
  mfa_add_test(plugin.${name} ${xvfb} ${pvpython} --dr Plugin/test_${name}.py)
endforeach()
foreach(ranks 1 2)
  mfa_add_test(plugin.server.${ranks} ${loopback} ${xvfb} env MFA_RANKS=${ranks}
    ${pvpython} --dr Plugin/test_server.py)
endforeach()
foreach(ranks 1 2 3 4)
  mfa_add_test(plugin.ranks.${ranks} ${loopback} env MFA_RANKS=${ranks}
    mpirun --allow-run-as-root --oversubscribe --bind-to none -np ${ranks}
    $<TARGET_FILE:ParaView::pvbatch> Plugin/test_ranks.py)
  set_tests_properties(plugin.ranks.${ranks} PROPERTIES PROCESSORS ${ranks}) # a waiting rank spins
endforeach()
mfa_add_test(gui ${xvfb} ${Python3_EXECUTABLE} Gui/test_gui.py)
mfa_add_test(installed ${xvfb} ${Python3_EXECUTABLE} Install/test_installed.py ${PROJECT_BINARY_DIR})
mfa_add_test(python.package env PYTHONPATH=${PROJECT_BINARY_DIR}/Python
  ${Python3_EXECUTABLE} -m unittest discover -s Python)
mfa_add_test(python.plugin ${xvfb} env PYTHONPATH=${PROJECT_BINARY_DIR}/Python
  ${pvpython} --dr Plugin/test_in_python.py)
mfa_add_test(python.plugin.tracks env PYTHONPATH=${PROJECT_BINARY_DIR}/Python
  MFA_PLUGIN=${PROJECT_BINARY_DIR}/Python/mfatopology/plugin/MFATopology.xml
  ${pvpython} Plugin/test_tracks.py)
mfa_add_test(manual.pvpython ${xvfb} ${Python3_EXECUTABLE} Manual/test_examples.py python)
mfa_add_test(manual.python env PYTHONPATH=${PROJECT_BINARY_DIR}/Python
  ${Python3_EXECUTABLE} Manual/test_examples.py py)
mfa_add_test(python.installed Install/package.sh ${PROJECT_BINARY_DIR}/package)
set_tests_properties(python.installed PROPERTIES COST 250) # it is long, and so starts early
file(STRINGS acceptance-groups.txt groups)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS acceptance-groups.txt)
foreach(group IN LISTS groups)
  mfa_add_test(acceptance.${group} ${support}/acceptance.sh ${MFA_SHARED}/acceptance ${plugin} ${group})
endforeach()
