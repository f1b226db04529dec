find_package(CLI11 REQUIRED)

powereq_sources(sources cli)
add_executable(powereq_cli ${sources})
powereq_configure(powereq_cli)
set_target_properties(powereq_cli PROPERTIES OUTPUT_NAME powereq
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(powereq_cli PRIVATE . ${PROJECT_SOURCE_DIR}/model/src
                           ${PROJECT_SOURCE_DIR})
target_compile_definitions(powereq_cli PRIVATE POWEREQ_VERSION="${PROJECT_VERSION}")
target_compile_options(powereq_cli PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(powereq_cli PRIVATE powereq::model CLI11::CLI11 fmt::fmt
                      nlohmann_json::nlohmann_json)

if(SKBUILD AND PROJECT_IS_TOP_LEVEL)
  add_subdirectory(python)
endif()
