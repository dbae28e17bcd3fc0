"""Settings that only a process of our own may make. They save a third of the time that a small solve takes."""

import gc
import importlib.util
import os
import sys
from importlib.machinery import ModuleSpec
from typing import Any

_UNUSED = ("numpy.f2py", "numpy.testing", "numpy.polynomial", "numpy.ctypeslib", "numpy.fft")


def prepare() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Nothing here needs BLAS's threads, which are slow to start.
    gc.set_threshold(200_000)  # Imports and readers make many objects and next to no garbage.
    sys.meta_path.insert(0, _Deferring())


class _Deferring:
    """SciPy imports all of NumPy's packages. These ones then load when they are first used."""

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        spec = importlib.machinery.PathFinder.find_spec(name, path) if name in _UNUSED else None
        if spec is not None and spec.loader is not None:
            spec.loader = importlib.util.LazyLoader(spec.loader)
        return spec
