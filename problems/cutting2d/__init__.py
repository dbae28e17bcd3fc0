"""Three-stage guillotine cutting of identical sheets."""

from .problem import sheet_cutting
from .slave import Cutting

__all__ = ["Cutting", "sheet_cutting"]
