add_library(powereq_model STATIC)
add_library(powereq::model ALIAS powereq_model)
powereq_configure(powereq_model)
set_target_properties(powereq_model PROPERTIES EXPORT_NAME model)
target_include_directories(powereq_model
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE src ${PROJECT_SOURCE_DIR})
target_compile_definitions(powereq_model PRIVATE POWEREQ_VERSION="${PROJECT_VERSION}")
target_link_libraries(powereq_model
  PUBLIC powereq::solver
  PRIVATE Threads::Threads fmt::fmt CCTZ::CCTZ EXPAT::EXPAT LibZip::LibZip ZLIB::ZLIB
          Utf8proc::Utf8proc tomlplusplus::tomlplusplus $<BUILD_INTERFACE:Eigen3::Eigen>
          $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
powereq_compile(powereq_model SOURCES ${sources} LEVEL warm
                COLD /pypsa/ /report/ /results/ /scenario/ /sources/ /studies/ /batch/
                     "history/(backtest|window_solves)" "fitting/(comparison|descent|fit|forward|plan)"
                     src/executor.cpp
                     "analysis/(constraint_checks|explain|obstacles|verify|warnings)"
                     "assets/(interface|kinds|link|reserve|storage/supply|(plant|storage)/(fields|read|warnings))"
                     "estimation/(.*history|calibration_tables)" /generation/
                     "tables/(archives|presets|units|workbook|xml)")

include(${PROJECT_SOURCE_DIR}/cmake/EmbedData.cmake)
powereq_embed_data(powereq_model)

include(${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)
file(GLOB embedded CONFIGURE_DEPENDS src/report/assets/* ../scenarios/paper/*.toml
     ../scenarios/term-structure/*.toml ../scenarios/term-structure/*.csv
     ../scenarios/synthetic-system/*.toml ../scenarios/synthetic-system/*.csv)
powereq_embed(powereq_model ${embedded})

include(${PROJECT_SOURCE_DIR}/cmake/BuildDigest.cmake)
powereq_add_build_digest(powereq_model)
