set(support ${CMAKE_CURRENT_SOURCE_DIR}/Support)
add_subdirectory(Core)
