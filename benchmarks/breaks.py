"""Shifts with breaks of any length, as in example 5.1 of the journal paper. Only counters keep their rules."""

from typing import Any

import numpy as np

CLASSES = [(1, 1), (1, 2), (2, 1), (2, 2)]  # Periods to the hour, and activities.


def generate(seed: int, scale: int = 1, activities: int = 1) -> dict[str, Any]:
    """A day of 18 hours: four spells of work that add up to 6 to 8 hours, and three breaks that add up to 4 to 6."""
    rng = np.random.default_rng([seed, scale, activities])
    demand = rng.integers(0, 5, (18 * scale, activities))
    demand[[0, -1]] = 0
    return {
        "activities": [f"task {number}" for number in range(activities)],
        "demand": demand.tolist(),
        "costs": {
            key: rng.integers(*ends, demand.shape).tolist() for key, ends in (("over", (1, 6)), ("under", (3, 12)))
        },
        "shifts": [
            {
                "pattern": "rest+ stretch (break+ stretch){3} rest+",
                "counts": {"work": [6 * scale, 8 * scale], "break": [4 * scale, 6 * scale]},
            }
        ],
    }
