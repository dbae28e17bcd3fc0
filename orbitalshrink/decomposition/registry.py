"""Finding a slave by name: built in, registered under an entry point, or MODULE:OBJECT."""

import inspect
import logging
import pkgutil
import sys
from collections.abc import Callable, Mapping
from functools import cache
from importlib.metadata import entry_points
from typing import Any, TypeAlias

from orbitalshrink.decomposition.referee import blaming_the_slave
from orbitalshrink.decomposition.slave import Slave
from orbitalshrink.errors import InputError, SlaveError
from orbitalshrink.model.model import Model

log = logging.getLogger(__name__)

SlaveChoice: TypeAlias = str | Slave | Callable[..., Slave]

_GROUP = "orbitalshrink.slaves"
_GENERIC = {
    "blocks": "orbitalshrink.blocks.slave:BlockSlave",
    "cpsat": "orbitalshrink.decomposition.generic:CpSatSlave",
    "mip": "orbitalshrink.decomposition.generic:MipSlave",
}


def choose_slave(choice: SlaveChoice, options: Mapping[str, Any], model: Model) -> tuple[str, Slave] | None:
    """The slave to run and its name. A slave that was asked for must fit; "auto" takes the first plug-in that does."""
    if choice == "none":
        if options:
            raise InputError("slave options need a slave")
        return None
    if choice == "auto":
        return _first_fitting_plugin(options, model)
    name = choice if isinstance(choice, str) else getattr(choice, "__name__", type(choice).__name__)
    slave = _create(name, _load(choice) if isinstance(choice, str) else choice, options)
    if (reason := _objection(slave, model)) is not None:
        raise InputError(f"slave {name!r} does not fit this model: {reason}")
    return name, slave


def _objection(slave: Slave, model: Model) -> str | None:
    """A slave that knows only rows and costs would overlook the rest of a model, so it is not even asked."""
    if not (model.linear or getattr(slave, "nonlinear", False)):
        return "it takes linear models only, without quadratic terms, sets, indicators or semi-continuous columns"
    with blaming_the_slave():
        return slave.declines(model)


def _plugins() -> dict[str, str]:
    return _registered(tuple(sys.path))


@cache
def _registered(path: tuple[str, ...]) -> dict[str, str]:
    """Scanning the installed packages takes longer than a small solve, so do it once for each import path."""
    return dict(sorted((point.name, point.value) for point in entry_points(group=_GROUP)))


def _first_fitting_plugin(options: Mapping[str, Any], model: Model) -> tuple[str, Slave] | None:
    for name in _plugins():
        try:
            slave = _create(name, _load(name), {})
            fits = _objection(slave, model) is None
        except (InputError, SlaveError) as error:
            log.warning("skipping plug-in %r: %s", name, error)  # One broken plug-in must not stop every solve.
            continue
        if fits:
            return choose_slave(name, options, model) if options else (name, slave)
    if options:
        log.warning("no plug-in fits this model, so the slave options have no effect")
    return None


def _load(name: str) -> Any:
    target = _GENERIC.get(name) or _plugins().get(name, name)
    if ":" not in target:
        known = ", ".join(["auto", *_plugins(), *_GENERIC, "none"])
        raise InputError(f"there is no slave {name!r}: choose {known} or MODULE:OBJECT")
    try:
        return pkgutil.resolve_name(target)
    except Exception as error:
        raise InputError(f"slave {name!r} cannot be loaded: {error}") from error


def _create(name: str, source: Any, options: Mapping[str, Any]) -> Slave:
    """`source` is a slave, or a class or function that makes one from the options."""
    if inspect.isclass(source) or inspect.isfunction(source):
        try:
            inspect.signature(source).bind(**options)
        except TypeError as error:
            raise InputError(
                f"slave {name!r} {error}".replace("got an unexpected keyword argument", "has no option")
            ) from None
        try:
            source = source(**options)
        except (TypeError, ValueError) as error:
            raise InputError(f"slave {name!r}: {error}") from error
    elif options:
        raise InputError(f"slave {name!r} is a ready object and takes no options")
    if not isinstance(source, Slave):
        raise InputError(f"{name!r} is not a slave: it needs the methods declines and lift")
    return source


def one_of(option: str, given: object, names: tuple[str, ...]) -> str:
    """For a slave's options. Case, hyphens and underscores do not matter."""

    def plain(name: object) -> str:
        return str(name).strip().lower().replace("-", "").replace("_", "")

    for name in names:
        if plain(name) == plain(given):
            return name
    raise ValueError(f"there is no {option} {given!r}: choose {', '.join(names)}")
