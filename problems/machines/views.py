"""A schedule as a Gantt chart."""

from orbitalshrink.toolbox import Drawing, Floats

from .shop import Shop

_WIDTH, _LEFT, _LINE = 900, 90, 30  # Pixels.
_LETTER = 7


def schedule_picture(shop: Shop, values: Floats) -> str:
    """A job goes by the name of its row."""
    offsets, durations = shop.intervals
    starts, machines = values[shop.times] + offsets, values[shop.places].argmax(axis=0)
    first, last = starts.min(), (starts + durations).max()
    scale, drawing = (_WIDTH - _LEFT) / (last - first), Drawing()
    for machine in range(shop.machines):
        drawing.text(0, _LINE * (machine + 0.5), f"machine {machine + 1}")
    for job, row in enumerate(shop.job_rows.tolist()):
        name, x, y = shop.model.row_names[row], _LEFT + scale * (starts[job] - first), _LINE * machines[job]
        title = f"{name}: {starts[job]:g} to {starts[job] + durations[job]:g}"
        drawing.box(x, y + 3, scale * durations[job], _LINE - 6, Drawing.colour(job), title, "white")
        if _LETTER * len(name) < scale * durations[job]:
            drawing.text(x + scale * durations[job] / 2, y + _LINE / 2, name, "middle")
    for x, time, anchor in (_LEFT, first, "start"), (_WIDTH, last, "end"):
        drawing.text(x, _LINE * (shop.machines + 0.4), f"{time:g}", anchor)
    return drawing.svg(_WIDTH, _LINE * (shop.machines + 0.8))
