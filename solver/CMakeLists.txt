powereq_sources(sources src)
add_library(powereq_solver STATIC ${sources} $<TARGET_OBJECTS:powereq_common>)
add_library(powereq::solver ALIAS powereq_solver)
powereq_configure(powereq_solver)
set_target_properties(powereq_solver PROPERTIES EXPORT_NAME solver)
target_include_directories(powereq_solver
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
         $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/common/include>
         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE src ${PROJECT_SOURCE_DIR})
powereq_optimise_kernels(powereq_solver)
target_link_libraries(powereq_solver
  PRIVATE BLAS::BLAS CHOLMOD::CHOLMOD Threads::Threads ZLIB::ZLIB fmt::fmt)
