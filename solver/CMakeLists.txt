powereq_sources(sources src)
add_library(powereq_solver STATIC ${sources})
add_library(powereq::solver ALIAS powereq_solver)
powereq_configure(powereq_solver)
set_target_properties(powereq_solver PROPERTIES EXPORT_NAME solver)
target_include_directories(powereq_solver
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE src)
# Fused multiply-adds and if-conversion in the kernels; nothing that reorders sums or drops NaN.
target_compile_options(powereq_solver PRIVATE -ffp-contract=fast -fno-math-errno -fno-trapping-math)
target_link_libraries(powereq_solver
  PRIVATE BLAS::BLAS CHOLMOD::CHOLMOD Threads::Threads ZLIB::ZLIB fmt::fmt)
