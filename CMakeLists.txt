cmake_minimum_required(VERSION 3.18...4.0)
project(orbitalshrink LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(kernels NOMINSIZE
    orbitalshrink/_native/exchange.cpp
    orbitalshrink/_native/filling.cpp
    orbitalshrink/_native/kernels.cpp
    orbitalshrink/_native/knapsack.cpp
    orbitalshrink/_native/orbital.cpp
    orbitalshrink/_native/path.cpp
    orbitalshrink/_native/refine.cpp)
install(TARGETS kernels LIBRARY DESTINATION orbitalshrink/_native)

nanobind_add_module(_packing NOMINSIZE
    problems/binpack/_packing.cpp
    problems/binpack/completion.cpp
    problems/binpack/fukunaga.cpp
    problems/binpack/mulknap.cpp
    problems/binpack/patterns.cpp
    problems/binpack/pricing.cpp
    orbitalshrink/_native/knapsack.cpp)
target_include_directories(_packing PRIVATE orbitalshrink/_native)
install(TARGETS _packing LIBRARY DESTINATION orbitalshrink/problems/binpack)

nanobind_add_module(_paths NOMINSIZE
    problems/shifts/_paths.cpp
    problems/shifts/anneal.cpp
    problems/shifts/product.cpp)
target_include_directories(_paths PRIVATE orbitalshrink/_native)
install(TARGETS _paths LIBRARY DESTINATION orbitalshrink/problems/shifts)

nanobind_add_module(_sheets NOMINSIZE
    problems/cutting2d/_sheets.cpp
    problems/cutting2d/evolve.cpp
    problems/cutting2d/exact.cpp
    problems/cutting2d/first_fit.cpp
    problems/cutting2d/rebuild.cpp)
target_include_directories(_sheets PRIVATE orbitalshrink/_native)
install(TARGETS _sheets LIBRARY DESTINATION orbitalshrink/problems/cutting2d)

nanobind_add_module(_choices NOMINSIZE
    problems/multidim/_choices.cpp
    problems/multidim/memetic.cpp
    problems/multidim/tabu.cpp
    problems/multidim/tree.cpp)
target_include_directories(_choices PRIVATE orbitalshrink/_native)
install(TARGETS _choices LIBRARY DESTINATION orbitalshrink/problems/multidim)
