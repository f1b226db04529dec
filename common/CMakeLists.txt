# What the solver and the model share. Its objects go into the solver's library, so that users have
# nothing more to link.
powereq_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_library(powereq_common OBJECT ${sources})
powereq_configure(powereq_common)
powereq_optimise_kernels(powereq_common)
target_include_directories(powereq_common PRIVATE include ${PROJECT_SOURCE_DIR})
target_link_libraries(powereq_common PRIVATE fmt::fmt)
