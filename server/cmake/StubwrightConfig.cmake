# What `find_package(Stubwright)` reads.
include("${CMAKE_CURRENT_LIST_DIR}/Stubwright.cmake")
