find_package(GTest REQUIRED)
include(GoogleTest)

# One test program for each folder, so that work on one part builds only that part's tests.
function(powereq_test_folder folder)
  powereq_sources(sources ${folder})
  if(NOT sources)
    return()
  endif()
  string(REPLACE "/" "_" target "test/${folder}")
  add_executable(${target} ${sources})
  powereq_configure(${target})
  # Tests spend their time in the libraries, so optimising them would only slow the build.
  target_compile_options(${target} PRIVATE -O0)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON)
  target_include_directories(${target} PRIVATE . ${PROJECT_SOURCE_DIR}/solver/src
                             ${PROJECT_SOURCE_DIR}/model/src)
  target_link_libraries(${target} PRIVATE test_support GTest::gtest_main ${ARGN})
  gtest_discover_tests(${target} DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 600)
endfunction()

add_library(test_support STATIC support/files.cpp)
powereq_configure(test_support)
target_compile_definitions(test_support PRIVATE POWEREQ_SHARED_DIR="${POWEREQ_SHARED_DIR}"
                           POWEREQ_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC fmt::fmt Eigen3::Eigen nlohmann_json::nlohmann_json
                      Threads::Threads)

powereq_test_folder(solver/method powereq::solver)
powereq_test_folder(solver/files powereq::solver ZLIB::ZLIB)
powereq_test_folder(model/market powereq::model)
powereq_test_folder(model/formulation powereq::model)
powereq_test_folder(model/input powereq::model)
powereq_test_folder(model/estimation powereq::model)
powereq_test_folder(model/studies powereq::model)

add_executable(example_first_market ../docs/examples/first_market.cpp)
powereq_configure(example_first_market)
target_link_libraries(example_first_market PRIVATE powereq::model)
add_test(NAME Manual.FirstMarketSolves COMMAND example_first_market)

if(TARGET powereq_cli)
  add_library(test_command STATIC support/command.cpp)
  powereq_configure(test_command)
  add_dependencies(test_command powereq_cli)
  target_include_directories(test_command PRIVATE .)
  target_compile_definitions(test_command PRIVATE POWEREQ_COMMAND="$<TARGET_FILE:powereq_cli>")
  target_link_libraries(test_command PUBLIC test_support)

  powereq_test_folder(tools test_command powereq::model)
endif()

add_subdirectory(package)
