"""Choosing a slave, and asking whether it fits."""

import inspect
import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from orbitalshrink.base.errors import InputError, SlaveError
from orbitalshrink.base.loading import file_in, load, registered
from orbitalshrink.decomposition.blame import blaming_the_slave
from orbitalshrink.decomposition.hooks import Hooks
from orbitalshrink.decomposition.slave import SearchingSlave, Slave
from orbitalshrink.model.model import Model

log = logging.getLogger(__name__)

AnySlave: TypeAlias = Slave | SearchingSlave
SlaveChoice: TypeAlias = str | AnySlave | Callable[..., AnySlave]

_GROUP = "orbitalshrink.slaves"
_GENERIC = {
    "blocks": "orbitalshrink.blocks.slave:BlockSlave",
    "cpsat": "orbitalshrink.decomposition.generic:CpSatSlave",
    "mip": "orbitalshrink.decomposition.generic:MipSlave",
}


def choose_slave(choice: SlaveChoice, options: Mapping[str, Any], model: Model) -> tuple[str, AnySlave] | None:
    """The slave to run and its name. A slave that was asked for must fit; "auto" takes the first plug-in that does."""
    if choice == "none":
        if options:
            raise InputError("slave options need a slave")
        return None
    if choice == "auto":
        return _first_fitting_plugin(options, model)
    name = choice if isinstance(choice, str) else getattr(choice, "__name__", type(choice).__name__)
    slave = _create(name, _load(choice) if isinstance(choice, str) else choice, options)
    reason = _objection(slave, model)
    if reason is not None:
        raise InputError(f"slave {name!r} does not fit this model: {reason}")
    return name, slave


def _objection(slave: AnySlave, model: Model) -> str | None:
    """A slave that knows only rows and costs would overlook the rest of a model, so it is not even asked."""
    if not (model.linear or Hooks.of(slave).nonlinear):
        return "it takes linear models only, without quadratic terms, sets, indicators or semi-continuous columns"
    with blaming_the_slave():
        return slave.declines(model)


@dataclass(frozen=True)
class Fit:
    """`fits` is None without a model. `reason` says why not."""

    name: str
    description: str
    fits: bool | None
    reason: str | None


def survey(model: Model | None, others: Sequence[str]) -> list[Fit]:
    """The plug-ins in the order in which "auto" asks them, the generic slaves, and the `others`."""
    found = []
    for name in others:
        require_known(name)
    for name in dict.fromkeys([*registered(_GROUP), *_GENERIC, *others]):
        description = ""
        try:
            slave = _create(name, _load(name), {})
            description = (inspect.getdoc(slave) or "").partition("\n")[0]
            reason = None if model is None else _objection(slave, model)
        except (InputError, SlaveError) as error:
            reason = str(error)
        undecided = model is None and not reason
        found.append(Fit(name, description, None if undecided else reason is None, reason))
    return found


def require_known(name: str) -> None:
    if name not in ("auto", "none"):
        _load(name)


def shippable(choice: SlaveChoice) -> SlaveChoice:
    """A worker has the installed slaves, but not our files."""
    slave: SlaveChoice = _load(choice) if isinstance(choice, str) and file_in(choice) else choice
    return slave


def _first_fitting_plugin(options: Mapping[str, Any], model: Model) -> tuple[str, AnySlave] | None:
    for name in registered(_GROUP):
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
    return load("slave", name, {"auto": "", **registered(_GROUP), **_GENERIC, "none": ""})


def _create(name: str, source: Any, options: Mapping[str, Any]) -> AnySlave:
    """`source` is a slave, or a class or function that makes one from the options."""
    if inspect.isclass(source) or inspect.isfunction(source):
        try:
            inspect.signature(source).bind(**options)
        except TypeError as error:
            complaint = str(error).replace("got an unexpected keyword argument", "has no option")
            raise InputError(f"slave {name!r} {complaint}") from None
        try:
            source = source(**options)
        except (TypeError, ValueError) as error:
            raise InputError(f"slave {name!r}: {error}") from error
    elif options:
        raise InputError(f"slave {name!r} is a ready object and takes no options")
    if not isinstance(source, Slave | SearchingSlave):
        raise InputError(f"{name!r} is not a slave: it needs the methods declines and lift, or declines and own_search")
    return source


def one_of(option: str, given: object, names: tuple[str, ...]) -> str:
    """For a slave's options. Case, hyphens and underscores do not matter."""

    def plain(name: object) -> str:
        return str(name).strip().lower().replace("-", "").replace("_", "")

    for name in names:
        if plain(name) == plain(given):
            return name
    raise ValueError(f"there is no {option} {given!r}: choose {', '.join(names)}")
