"""Three-stage guillotine cutting of identical sheets."""

from typing import TYPE_CHECKING

from orbitalshrink.toolbox import on_first_use

from .slave import Cutting

if TYPE_CHECKING:
    from .problem import sheet_cutting
else:  # Every solve loads the slave, and few need the rest.
    __getattr__ = on_first_use(__name__, {".problem": ["sheet_cutting"]})

__all__ = ["Cutting", "sheet_cutting"]
