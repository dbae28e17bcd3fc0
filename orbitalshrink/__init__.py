"""An exact solver for symmetric mixed-integer programs. `api.public` and `toolbox` list the public surface."""

import importlib
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from orbitalshrink.api.public import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        """Load NumPy, SciPy and the solvers on first use, so that `--help` needs none of them."""
        if name == "__all__" or not name.startswith("_"):
            public = importlib.import_module("orbitalshrink.api.public")
            if name == "__all__" or name in public.__all__:
                return getattr(public, name)
        raise AttributeError(f"module 'orbitalshrink' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__getattr__("__all__"))
