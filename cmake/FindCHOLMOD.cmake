# SuiteSparse 5 ships no CMake package. Defines CHOLMOD::CHOLMOD.
find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse)
find_library(CHOLMOD_LIBRARY cholmod)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(CHOLMOD REQUIRED_VARS CHOLMOD_LIBRARY CHOLMOD_INCLUDE_DIR)

if(CHOLMOD_FOUND AND NOT TARGET CHOLMOD::CHOLMOD)
  add_library(CHOLMOD::CHOLMOD UNKNOWN IMPORTED)
  set_target_properties(CHOLMOD::CHOLMOD PROPERTIES IMPORTED_LOCATION "${CHOLMOD_LIBRARY}"
                        INTERFACE_INCLUDE_DIRECTORIES "${CHOLMOD_INCLUDE_DIR}")
endif()

# CHOLMOD's modules are optional, and without CAMD the link would fail late.
if(CHOLMOD_FOUND AND NOT CHOLMOD_FIND_QUIETLY)
  include(CheckLibraryExists)
  check_library_exists(CHOLMOD::CHOLMOD cholmod_camd "" CHOLMOD_HAS_CAMD)
  if(NOT CHOLMOD_HAS_CAMD)
    message(WARNING "${CHOLMOD_LIBRARY} seems to lack its CAMD module, which powereq calls.")
  endif()
endif()
