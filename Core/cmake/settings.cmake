# Settings that the core, alone or within the plugin's build, shares with everything else.
include(GNUInstallDirs)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

option(MFA_WERROR "Treat compiler warnings as errors" OFF)
option(MFA_PORTABLE_ONLY "Leave out the AVX2 and AVX-512 kernels" OFF)
set(MFA_WARNINGS -Wall -Wextra -Wshadow)
if(MFA_WERROR)
  list(APPEND MFA_WARNINGS -Werror)
endif()
