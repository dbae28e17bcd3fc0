// The Python face of the plug-in's kernels on graphs. _paths.pyi documents it.
#include "layers.hpp"

NB_MODULE(_paths, module) {
    module.def("product", &product);
    module.def("anneal", &anneal);
}
