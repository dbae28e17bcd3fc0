cmake_minimum_required(VERSION 3.26...4.0)
project(orbitalshrink LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
find_package(nanobind CONFIG REQUIRED)

# Most of the build is spent on headers and templates, so each target's files are compiled as one.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

# A module from the named .cpp files of one folder. All of it is installed below orbitalshrink/.
# From Python 3.12 on, it uses the stable ABI.
function(add_kernels name folder)
    list(TRANSFORM ARGN REPLACE "(.+)" "${folder}/\\1.cpp" OUTPUT_VARIABLE sources)
    nanobind_add_module(${name} STABLE_ABI NOMINSIZE ${sources})
    target_include_directories(${name} PRIVATE orbitalshrink/_native)
    string(REGEX REPLACE "^orbitalshrink/" "" place ${folder})
    install(TARGETS ${name} LIBRARY DESTINATION orbitalshrink/${place})
endfunction()

add_kernels(kernels orbitalshrink/_native exchange filling graph kernels knapsack lp mps orbital path reading refine words)
add_kernels(groups orbitalshrink/_native groups stabiliser swaps weighting)
add_kernels(layered orbitalshrink/_native layered layers)
add_kernels(sets orbitalshrink/_native annealing set_cost set_cover set_listing sets)
add_kernels(_packing problems/binpack _packing completion cover forced_bins fukunaga mulknap patterns pricing
            restricted_pricing)
target_sources(_packing PRIVATE orbitalshrink/_native/knapsack.cpp)
add_kernels(_paths problems/shifts _paths anneal product)
add_kernels(_sheets problems/cutting2d _sheets evolve exact first_fit rebuild)
add_kernels(_labels problems/tours _labels labelling listing)
add_kernels(_choices problems/multidim _choices memetic tabu tree)
