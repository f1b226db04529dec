# Compiles the files of model/data into a target, as the strings that tables/presets.hpp declares.
function(powereq_embed_data target)
  file(GLOB paths ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../model/data/*.csv)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${paths})
  set(strings "")
  foreach(path IN LISTS paths)
    cmake_path(GET path STEM name)
    file(READ ${path} text)
    string(APPEND strings "extern const std::string_view ${name}_csv = R\"data(${text})data\";\n")
  endforeach()
  file(CONFIGURE OUTPUT data_files.cpp @ONLY
       CONTENT "#include <string_view>\nnamespace powereq::input {\n@strings@}\n")
  target_sources(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/data_files.cpp)
endfunction()
