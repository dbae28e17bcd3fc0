"""Why no roster keeps the rules: where the roster that comes closest misses the demand."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from orbitalshrink import Problem, Status, solve

from .rules import Rules

_SHOWN = 8


def why_infeasible(rules: Rules, problem_of: Callable[[Rules], Problem], seconds: float) -> str | None:
    """Each person too few or too many costs 1 where the rules forbid that, and nothing else costs anything."""
    lenient = replace(
        rules,
        wages=np.zeros_like(rules.wages),
        under=1.0 * np.isinf(rules.under),
        over=1.0 * np.isinf(rules.over),
        types=tuple(replace(each, cost=0) for each in rules.types),
    )
    result = solve(problem_of(lenient), time_limit=seconds, threads=1)
    if result.status == Status.INFEASIBLE:
        return "the limits on staff contradict each other"
    if result.objective is None:
        return None
    surplus = rules.coverage(rules.days_in(result.shifts)) - rules.demand
    is_broken = np.isinf(np.where(surplus > 0, rules.over, rules.under)) & (surplus != 0)
    misses = [_miss(rules, period, activity, surplus[period, activity]) for period, activity in np.argwhere(is_broken)]
    rest = f", and {len(misses) - _SHOWN:,} more" * (len(misses) > _SHOWN)
    closest = "the closest" if result.status == Status.OPTIMAL else "the closest that was found"
    return f"no roster meets the demand; in {closest}, {', '.join(misses[:_SHOWN])}{rest}"


def _miss(rules: Rules, period: int, activity: int, surplus: float) -> str:
    time = rules.times[period]
    when = f"in period {time}" if time.isdigit() else f"at {time}"
    what = f"has {surplus:g} too many" if surplus > 0 else f"lacks {-surplus:g}"
    return f"{rules.activities[activity]} {what} {when}"
