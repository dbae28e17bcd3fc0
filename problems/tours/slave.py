"""The slave: recognises the model, and searches the routes."""

from typing import TYPE_CHECKING

from orbitalshrink import Context, Model
from orbitalshrink.toolbox import Floats

from .misfit import Misfit

if TYPE_CHECKING:  # Every solve asks this slave, so the rest is loaded only where it may fit.
    from .recognise import Layout

_FEWEST_BALANCE_ROWS = 3


class Tours:
    """Vehicles on tours from a depot, with loads and time windows."""

    _layout: "Layout"

    def declines(self, model: Model) -> str | None:
        is_balance = (model.row_lower == 0) & (model.row_upper == 0)
        has_levels = (~model.integer | (model.upper - model.lower > 1)).any()
        if is_balance.sum() < _FEWEST_BALANCE_ROWS or not has_levels:
            return "it has no balance rows of arcs, or no columns for ranks, loads or times"
        from .recognise import recognise

        try:
            self._layout = recognise(model)
        except Misfit as misfit:
            return str(misfit)
        return None

    def own_search(self, context: Context) -> None:
        from .lifting import ArcLifter
        from .progress import Progress
        from .search import search_routes

        search_routes(Progress(self._layout.fleet, ArcLifter(self._layout), context), context)

    def picture(self, values: Floats) -> str:
        from .views import tours_picture

        return tours_picture(self._layout, values)
