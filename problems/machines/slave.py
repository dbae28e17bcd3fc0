"""The slave: recognises the model, and searches the schedules."""

from typing import TYPE_CHECKING

from orbitalshrink import Context, Model
from orbitalshrink.toolbox import Floats

from ..tours.misfit import Misfit

if TYPE_CHECKING:  # Every solve asks this slave, so the rest is loaded only where it may fit.
    from .shop import Shop

FEWEST_JOBS = 3


class Machines:
    """Jobs on identical machines, with release dates, due dates, set-up times and precedences."""

    _shop: "Shop"

    def declines(self, model: Model) -> str | None:
        times = (~model.integer | (model.upper - model.lower > 1)).sum()
        jobs = ((model.row_lower == model.row_upper) & (model.row_lower != 0)).sum()
        if min(times, jobs) < FEWEST_JOBS:
            return "it has no start times, or no rows that give each job a machine"
        from .recognise import recognise

        try:
            self._shop = recognise(model)
        except Misfit as misfit:
            return str(misfit)
        return None

    def own_search(self, context: Context) -> None:
        from .search import search_schedules

        search_schedules(self._shop, context)

    def picture(self, values: Floats) -> str:
        from .views import schedule_picture

        return schedule_picture(self._shop, values)
