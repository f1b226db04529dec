# Gives a target `build_digest()`: a hash of the libraries' source and of how it is compiled. Only
# one small file holds it, so an edit compiles nothing else again.
# Included, this defines powereq_add_build_digest. Run as a script, it writes that file.

if(CMAKE_SCRIPT_MODE_FILE)
  file(STRINGS ${LIST} files)
  set(hashes "${COMPILER}")
  foreach(file IN LISTS files)
    file(SHA256 ${file} hash)
    string(APPEND hashes ${hash})
  endforeach()
  string(SHA256 digest "${hashes}")
  string(SUBSTRING ${digest} 0 12 digest)
  file(WRITE ${OUTPUT} "namespace powereq {\nconst char* build_digest() { return \"${digest}\"; }\n}\n")
  return()
endif()

function(powereq_add_build_digest target)
  foreach(part common solver model)
    list(APPEND patterns ${PROJECT_SOURCE_DIR}/${part}/*.cpp ${PROJECT_SOURCE_DIR}/${part}/*.hpp)
  endforeach()
  file(GLOB_RECURSE files RELATIVE ${PROJECT_SOURCE_DIR} CONFIGURE_DEPENDS ${patterns})
  list(JOIN files "\n" lines)
  set(list ${CMAKE_CURRENT_BINARY_DIR}/build_digest.txt)
  file(CONFIGURE OUTPUT ${list} CONTENT "${lines}\n")
  list(TRANSFORM files PREPEND ${PROJECT_SOURCE_DIR}/)

  set(compiler "${CMAKE_SYSTEM_PROCESSOR} ${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")
  set(output ${CMAKE_CURRENT_BINARY_DIR}/build_digest.cpp)
  add_custom_command(OUTPUT ${output} DEPENDS ${files} ${list} ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
    COMMAND ${CMAKE_COMMAND} -DLIST=${list} -DOUTPUT=${output}
            "-DCOMPILER=${compiler} $<CONFIG> ${CMAKE_CXX_FLAGS}" -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} COMMENT "Hashing the source" VERBATIM)
  target_sources(${target} PRIVATE ${output})
endfunction()
