"""Which pricers there are, in the order in which they are asked."""

import inspect
import logging
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from orbitalshrink.base.errors import InputError
from orbitalshrink.base.loading import load, registered
from orbitalshrink.pricing.engine import EnginePricer
from orbitalshrink.pricing.foreign import ForeignPricer, Plugin
from orbitalshrink.pricing.integer_search import IntegerSearchPricer
from orbitalshrink.pricing.knapsack import KnapsackPricer
from orbitalshrink.pricing.layers import LayersPricer
from orbitalshrink.pricing.path import PathPricer
from orbitalshrink.pricing.protocol import Pricer

log = logging.getLogger(__name__)

PricerType: TypeAlias = Callable[[], Pricer]

# The most specialised comes first. The last supports every block.
BUILT_IN: tuple[PricerType, ...] = (PathPricer, KnapsackPricer, LayersPricer, IntegerSearchPricer, EnginePricer)

_GROUP = "orbitalshrink.pricers"


def pricer_types(choice: str | PricerType | None = None) -> list[PricerType]:
    """The pricer that the user chose, then the installed ones, then the built-in ones."""
    plugins = [] if choice is None else [_plugin(choice, named=True)]
    for name in registered(_GROUP):
        try:
            if name != choice:
                plugins.append(_plugin(name, named=False))
        except InputError as error:
            log.warning("skipping a plug-in: %s", error)  # One broken plug-in must not stop every solve.
    return [*plugins, *BUILT_IN]


def warn_if_unused(types: Sequence[PricerType], in_use: Sequence[Pricer]) -> None:
    """The user who names a pricer expects it to run."""
    used = [pricer.plugin for pricer in in_use if isinstance(pricer, ForeignPricer)]
    for plugin in types:
        if isinstance(plugin, Plugin) and plugin.named and plugin not in used:
            log.warning("pricer %r supports none of this model's blocks", plugin.name)


def _plugin(choice: str | PricerType, named: bool) -> Plugin:
    if isinstance(choice, str):
        name, source = choice, _load(choice)
    else:
        name, source = getattr(choice, "__name__", type(choice).__name__), choice
    if not callable(source):
        raise InputError(f"pricer {name!r} must be a class or a function, since each block needs an object of its own")
    if inspect.isclass(source) and not (hasattr(source, "supports") and hasattr(source, "price")):
        raise InputError(f"{name!r} is not a pricer: it needs the methods supports and price")
    return Plugin(name, source, named)


def _load(name: str) -> Any:
    # Usually no pricer is installed, and the list of choices would be empty.
    return load("pricer", name, registered(_GROUP) | ({} if ":" in name else {"MODULE:OBJECT": ""}))
