# Compiler settings. Whatever is global is left alone when another project embeds this one.
include(GNUInstallDirs)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  find_program(POWEREQ_CCACHE ccache)
  if(POWEREQ_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
    set(CMAKE_CXX_COMPILER_LAUNCHER ${POWEREQ_CCACHE})
  endif()
endif()

if(POWEREQ_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
                      -fno-omit-frame-pointer -g1)
  add_link_options(-fsanitize=address,undefined)
endif()

function(powereq_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_EXTENSIONS OFF
                        UNITY_BUILD ${POWEREQ_UNITY} UNITY_BUILD_MODE GROUP)
  # Indices are int throughout, as in CHOLMOD and BLAS, and options are set by designator.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wno-sign-compare
                         -Wno-missing-field-initializers)
  target_compile_options(${target} PRIVATE -fopenmp-simd)  # The pragmas alone, with no runtime.
endfunction()

# Fused multiply-adds and if-conversion; nothing that reorders sums or drops NaN.
function(powereq_optimise_kernels target)
  target_compile_options(${target} PRIVATE -ffp-contract=fast -fno-math-errno -fno-trapping-math)
endfunction()

# Sets `out` to every source file below the given folders. A unity build joins those of each folder,
# so their private names must differ.
function(powereq_sources out)
  list(TRANSFORM ARGN APPEND "/*.cpp")
  file(GLOB_RECURSE files CONFIGURE_DEPENDS ${ARGN})
  foreach(file IN LISTS files)
    cmake_path(GET file PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    set_source_files_properties(${file} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set(${out} ${files} PARENT_SCOPE)
endfunction()
