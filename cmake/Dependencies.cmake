# What the two libraries need. tools/setup.sh installs all of it on Debian.
list(APPEND CMAKE_MODULE_PATH ${CMAKE_CURRENT_LIST_DIR})

find_package(CHOLMOD REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_package(fmt REQUIRED)
if(POWEREQ_BUILD_MODEL)
  find_package(Eigen3 3.4 REQUIRED NO_MODULE)
  find_package(EXPAT REQUIRED)
  find_package(LibZip REQUIRED)
  find_package(nlohmann_json REQUIRED)
  find_package(tomlplusplus REQUIRED)
endif()
