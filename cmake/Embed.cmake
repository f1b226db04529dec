# Compiles text files into a target, so that the program needs no file beside it at run time.
# Included, this defines powereq_embed. Run as a script, it writes the source file.

if(CMAKE_SCRIPT_MODE_FILE)
  # Raw string literals compile at once, where arrays of bytes take seconds.
  set(source "#include \"report/embedded.hpp\"\n\nusing namespace std::string_view_literals;\n\n")
  string(APPEND source "static constexpr powereq::EmbeddedFile files[] = {\n")
  foreach(name path IN ZIP_LISTS NAMES PATHS)
    file(READ ${path} text)
    string(APPEND source "{\"${name}\", R\"end_of_file(${text})end_of_file\"sv},\n")
  endforeach()
  string(APPEND source "};\n\n"
         "std::span<const powereq::EmbeddedFile> powereq::embedded_files() { return files; }\n")
  file(WRITE ${OUTPUT} "${source}")
  return()
endif()

# Each further argument is a file, which the program knows by its folder and name:
# "assets/page.js". Chart.js is "chart.js".
function(powereq_embed target)
  # The page's script is written to the interface of version 3, which other versions change.
  file(READ ${POWEREQ_CHART_JS} banner LIMIT 500)
  string(REGEX MATCH "Chart\\.js v([0-9][0-9.]*)" banner "${banner}")
  set(version "${CMAKE_MATCH_1}")
  if(NOT version MATCHES "^3\\.")
    message(FATAL_ERROR "The report needs Chart.js 3, but the head of ${POWEREQ_CHART_JS} gives "
                        "the version '${version}'. Set POWEREQ_CHART_JS to the path of a "
                        "chart.min.js of version 3.")
  endif()
  set(names chart.js)
  set(paths ${POWEREQ_CHART_JS} ${ARGN})
  foreach(path IN LISTS ARGN)
    string(REGEX MATCH "[^/]+/[^/]+$" name ${path})
    list(APPEND names ${name})
  endforeach()
  set(output ${CMAKE_CURRENT_BINARY_DIR}/embedded_files.cpp)
  add_custom_command(OUTPUT ${output} DEPENDS ${paths} ${CMAKE_CURRENT_FUNCTION_LIST_FILE} VERBATIM
    COMMAND ${CMAKE_COMMAND} "-DNAMES=${names}" "-DPATHS=${paths}" -DOUTPUT=${output}
            -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
    COMMENT "Embedding Chart.js, the page's assets and the paper's scenarios")
  target_sources(${target} PRIVATE ${output})
endfunction()
