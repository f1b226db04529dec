# What find_package(powereq [COMPONENTS solver model]) reads. With no components it loads all that
# are installed. The libraries are static, so their users link what they depend on.
include(CMakeFindDependencyMacro)

# In a function, so that the caller's own module path and BLAS vendor stay as they are.
function(powereq_find_numerics)
  list(PREPEND CMAKE_MODULE_PATH "${CMAKE_CURRENT_FUNCTION_LIST_DIR}")
  set(BLA_VENDOR OpenBLAS)
  find_package(BLAS QUIET)
  find_package(CHOLMOD QUIET)
endfunction()

function(powereq_find_zip)
  list(PREPEND CMAKE_MODULE_PATH "${CMAKE_CURRENT_FUNCTION_LIST_DIR}")
  find_package(LibZip QUIET)
endfunction()

powereq_find_numerics()
if(NOT TARGET BLAS::BLAS OR NOT TARGET CHOLMOD::CHOLMOD)
  set(powereq_FOUND FALSE)
  set(powereq_NOT_FOUND_MESSAGE "powereq needs OpenBLAS and CHOLMOD, and one was not found.")
  return()
endif()
find_dependency(Threads)
find_dependency(ZLIB)
find_dependency(fmt)
include("${CMAKE_CURRENT_LIST_DIR}/solver-targets.cmake")

if(EXISTS "${CMAKE_CURRENT_LIST_DIR}/model-targets.cmake"
   AND (NOT powereq_FIND_COMPONENTS OR "model" IN_LIST powereq_FIND_COMPONENTS))
  powereq_find_zip()
  if(NOT TARGET LibZip::LibZip)
    set(powereq_FOUND FALSE)
    set(powereq_NOT_FOUND_MESSAGE "powereq's model needs libzip, which was not found.")
    return()
  endif()
  find_dependency(EXPAT)
  find_dependency(tomlplusplus)
  include("${CMAKE_CURRENT_LIST_DIR}/model-targets.cmake")
endif()

foreach(powereq_part IN LISTS powereq_FIND_COMPONENTS)
  if(TARGET powereq::${powereq_part})
    set(powereq_${powereq_part}_FOUND TRUE)
  elseif(powereq_FIND_REQUIRED_${powereq_part})
    set(powereq_FOUND FALSE)
    set(powereq_NOT_FOUND_MESSAGE "This copy of powereq has no component ${powereq_part}.")
  endif()
endforeach()
