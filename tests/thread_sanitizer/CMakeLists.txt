# What tools/test_threads.sh builds: the tests that start threads, and only the code that they run.
cmake_minimum_required(VERSION 3.22)
project(powereq_thread_tests LANGUAGES C CXX)

cmake_path(SET root NORMALIZE ${PROJECT_SOURCE_DIR}/../..)
include(${root}/cmake/Dependencies.cmake)
find_package(GTest REQUIRED)

file(GLOB_RECURSE solver CONFIGURE_DEPENDS RELATIVE ${root} ${root}/solver/src/*.cpp)
list(FILTER solver EXCLUDE REGEX "^solver/src/files/")
file(GLOB common CONFIGURE_DEPENDS RELATIVE ${root} ${root}/common/*.cpp)
add_executable(test_threads)
foreach(file ${solver} ${common} tests/common/dense_kernels_test.cpp
        tests/common/parallel_test.cpp tests/solver/schur/threads_test.cpp)
  cmake_path(GET file PARENT_PATH folder)
  string(MAKE_C_IDENTIFIER ${folder} group)
  target_sources(test_threads PRIVATE ${root}/${file})
  set_source_files_properties(${root}/${file} PROPERTIES UNITY_GROUP ${group})
endforeach()
set_target_properties(test_threads PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)

# Optimising the kernels would take far longer than these tests run. This way they also show that
# a build for debugging works.
target_compile_options(test_threads PRIVATE -fsanitize=thread -O0 -g1)
target_link_options(test_threads PRIVATE -fsanitize=thread)
target_compile_features(test_threads PRIVATE cxx_std_20)
target_include_directories(test_threads PRIVATE ${root} ${root}/common/include
                           ${root}/solver/include ${root}/solver/src ${root}/tests)
target_link_libraries(test_threads PRIVATE CHOLMOD::CHOLMOD Threads::Threads fmt::fmt
                      GTest::gtest_main)
