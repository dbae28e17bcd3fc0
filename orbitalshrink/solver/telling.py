"""The lines of the log before and after the search: what the model is, and where the time went."""

from collections.abc import Sequence

from orbitalshrink.base.logs import details
from orbitalshrink.base.words import counted, size
from orbitalshrink.model.model import Model
from orbitalshrink.search.lanes import Entry
from orbitalshrink.search.result import Result
from orbitalshrink.solver.analysis import Decomposition
from orbitalshrink.solver.progress import log
from orbitalshrink.solver.run import EXACT, Run

_WORTH_A_LINE = 0.01  # Of the time, for a search that has found nothing.


def tell_of_the_model(model: Model) -> None:
    binary = int(model.binary.sum())
    kinds = {"binary": binary, "integer": model.integer.sum() - binary, "continuous": (~model.integer).sum()}
    columns = ", ".join(f"{count:,} {kind}" for kind, count in kinds.items() if count)
    parts = [f"{counted(model.columns, 'column')} ({columns})", counted(model.rows, "row")]
    parts.append(counted(model.matrix.nnz, "nonzero"))
    if model.constraints:
        parts.append(counted(len(model.constraints), "other constraint"))
    has_objective = model.costs.any() or model.products
    aim = ("maximise" if model.maximize else "minimise") if has_objective else "no objective"
    tell("model", f"{', '.join(parts)}; {aim}")


def tell_of_the_reduction(inner: Run, run: Run) -> None:
    why = "adding up like columns loses nothing" if run.route == EXACT else "after presolve"
    tell("reduced", f"{size(inner.model.columns, inner.model.rows)}: {why}")


def tell_of_the_structure(run: Run, decomposition: Decomposition | None, entries: Sequence[Entry]) -> None:
    if decomposition is None:
        found = "no interchangeable blocks" if run.choices.automatic else "not looked for"
    else:
        master, blocks = decomposition.shrinking.master, decomposition.blocks
        found = f"slave {decomposition.name}" if blocks is None else counted(blocks.count, "block")
        found += f", with a master of {size(master.columns, master.rows)}"
    tell("structure", found)
    tell("searches", f"{', '.join(entry.name for entry in entries)}; {counted(run.settings.threads, 'thread')}")
    for entry in entries:
        details.debug("%-11s%s has a share of %.2f", "", entry.name, entry.promise.share)


def tell_of_the_time(result: Result) -> None:
    """Searches that run side by side can have more seconds together than the solve."""
    accounts = sorted(result.stats.searches, key=lambda account: -account.seconds)
    tell("time spent", f"{result.seconds:.2f} s")
    for account in accounts:
        gains = {"solution": account.solutions, "bound": account.bounds}
        found = ", ".join(counted(count, noun) for noun, count in gains.items() if count)
        line = f"{account.seconds:9.2f} s  {account.name}" + f" ({found})" * bool(found)
        if found or account.seconds >= _WORTH_A_LINE * result.seconds:
            log.info("%s", line)
        else:
            details.debug("%s", line)
    if (rest := result.seconds - sum(account.seconds for account in accounts)) > 0:
        log.info("%9.2f s  reading and analysis", rest)


def tell(label: str, text: str) -> None:
    log.info("%-11s%s", label, text)
