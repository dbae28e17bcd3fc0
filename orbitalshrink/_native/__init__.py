"""C++ kernels: arrays in, arrays out, the GIL released."""
