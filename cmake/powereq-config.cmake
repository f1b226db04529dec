# What find_package(powereq [COMPONENTS solver model]) reads. With no components it loads all that
# are installed. The libraries are static, so their users link what they depend on.
include(CMakeFindDependencyMacro)

# In a function, so that the caller's own module path stays as it is.
function(powereq_find package)
  list(PREPEND CMAKE_MODULE_PATH "${CMAKE_CURRENT_FUNCTION_LIST_DIR}")
  find_package(${package} QUIET)
endfunction()

powereq_find(CHOLMOD)
if(NOT TARGET CHOLMOD::CHOLMOD)
  set(powereq_FOUND FALSE)
  set(powereq_NOT_FOUND_MESSAGE "powereq needs CHOLMOD, which was not found.")
  return()
endif()
find_dependency(Threads)
find_dependency(ZLIB)
find_dependency(fmt)
include("${CMAKE_CURRENT_LIST_DIR}/solver-targets.cmake")

if(EXISTS "${CMAKE_CURRENT_LIST_DIR}/model-targets.cmake"
   AND (NOT powereq_FIND_COMPONENTS OR "model" IN_LIST powereq_FIND_COMPONENTS))
  foreach(powereq_needed CCTZ LibZip Utf8proc)
    powereq_find(${powereq_needed})
    if(NOT TARGET ${powereq_needed}::${powereq_needed})
      set(powereq_FOUND FALSE)
      set(powereq_NOT_FOUND_MESSAGE "powereq's model needs ${powereq_needed}, which was not found.")
      return()
    endif()
  endforeach()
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
