"""Writes surface.json from an installed release and its manual.

With the release's Python, in the folder `tests`: `python -m compatibility.record CHECKOUT`.
The record is a promise, so it is not written again to make a test pass.
"""

import dataclasses
import importlib
import inspect
import json
import re
import shutil
import sys
import tempfile
from pathlib import Path

import orbitalshrink
from orbitalshrink import toolbox

from .running import FILES, run_json
from .samples import samples
from .surface import RECORD, default_of, flags_of

PLUGINS = {
    "binpack": "orbitalshrink.problems.binpack.BinPack",
    "cutting2d": "orbitalshrink.problems.cutting2d.Cutting",
    "multidim": "orbitalshrink.problems.multidim.Multidim",
    "regular": "orbitalshrink.problems.shifts.Regular",
}
MODULES = ["orbitalshrink", "orbitalshrink.toolbox", "orbitalshrink.testing"]
MODULES += [name.rpartition(".")[0] for name in PLUGINS.values()]
COMMANDS = "solve", "symmetry", "bound", "shrink", "slaves", "export", "check", "batch"
PROBLEMS = {
    "binpacking": "parcels.csv",
    "cutting2d": "shelves.csv",
    "mkp": "loads.csv",
    "multidim": "projects.txt",
    "shifts": "cafe.toml",
}

# The manual gives no constructor for these.
NOT_CONSTRUCTED = {"Bounds", "Context", "IntegerForm", "LinearSolution", "Link", "Result", "Shrinking", "Shrunk"}
NOT_CONSTRUCTED |= {"Slave", "Status", "Symmetry", "Table", "InputError", "SlaveError"}
# Members and parameters that the manual does not give for this owner, though most are words of it elsewhere.
UNDOCUMENTED = {
    "ColumnGeneration": {"bound"},
    "ColumnGeneration.add": {"duals"},
    "Cut": {"columns"},
    "Deadline": {"branch"},
    "Draft": {"constraints"},
    "Indicator": {"columns"},
    "Nogood": {"columns"},
    "OrbitalShrink": {"name", "options"},
    "QuadraticRow": {"columns"},
    "SemiContinuous": {"columns"},
    "Shrinking": {"exact", "lift"},
    "Symmetry.generators[0]": {"within"},
    "find_blocks": {"least_share"},
}
# Whether these statistics are computed depends on the route.
OPTIONAL_STATS = dict.fromkeys(["master_columns", "master_rows", "blocks", "parts"], "integer or null")
OPTIONAL_STATS["log10_order"] = "number or null"


def signature_text(owner, function):
    parameters = []
    for name, parameter in inspect.signature(function).parameters.items():
        is_undocumented = name.startswith("_") or name in UNDOCUMENTED.get(owner, ())
        if is_undocumented and parameter.kind != parameter.VAR_KEYWORD:
            continue
        default = default_of(function, name)
        if inspect.isfunction(default):
            default = ...
        parameters.append(parameter.replace(annotation=parameter.empty, default=default))
    return str(inspect.Signature(parameters)).replace("Ellipsis", "...")


def names_of(module):
    """Each name with its signature, or None if it has none to keep."""
    names = {}
    for name in module.__all__:
        value = getattr(module, name)
        written_in_python = inspect.isfunction(value) or inspect.isclass(value)
        names[name] = signature_text(name, value) if written_in_python and name not in NOT_CONSTRUCTED else None
    return names


def members_of(owner, sample, manual_words):
    def documented(name):
        return name in manual_words and not name.startswith("_") and name not in UNDOCUMENTED.get(owner, ())

    fields = [field.name for field in dataclasses.fields(sample)] if dataclasses.is_dataclass(sample) else []
    others = [name for name in dir(sample) if documented(name) and name not in fields]
    methods = [name for name in others if inspect.isroutine(getattr(sample, name))]
    members = {
        "fields": [name for name in fields if documented(name)],
        "attributes": [name for name in others if name not in methods],
        "methods": {name: signature_text(f"{owner}.{name}", getattr(sample, name)) for name in methods},
    }
    return {kind: names for kind, names in members.items() if names}


def choices_of(plugin):
    """The values of each option that is a choice, from the message that refuses another value."""
    module, _, name = plugin.rpartition(".")
    slave = getattr(importlib.import_module(module), name)
    choices = {}
    for option in inspect.signature(slave).parameters:
        try:
            slave(**{option: "?"})
        except ValueError as error:
            if offered := str(error).partition(": choose ")[2]:
                choices[option] = offered.split(", ")
    return choices


def shape_of(value, name=""):
    if name == "solution":
        return {"*": "number"}
    if isinstance(value, dict):
        shape = {key: shape_of(each, key) for key, each in value.items()}
        return shape | OPTIONAL_STATS if name == "stats" else shape
    if isinstance(value, list):
        return ["string"] if name == "stabilised" else [shape_of(value[0])]
    if name == "reason":
        return "string or null"
    return {type(None): "null", bool: "boolean", int: "integer", float: "number", str: "string"}[type(value)]


def json_shapes(folder):
    lines = {
        "solve": "solve petersen.lp",
        **{f"solve --problem {name}": f"solve {file} --problem {name}" for name, file in PROBLEMS.items()},
        "symmetry": "symmetry bins.mps",
        "bound": "bound petersen.lp --optimum 4",
        "bound --chain": "bound petersen.lp --optimum 4 --chain",
        "shrink": "shrink petersen.lp --output master.mps",
        "slaves": "slaves petersen.lp",
        "batch": "batch petersen.lp",
    }
    shapes = {name: shape_of(run_json(*line.split(), folder=folder)) for name, line in lines.items()}
    # A family's own fields stand in the place of `solution`. The others are recorded once, under "solve".
    for name in PROBLEMS:
        shape = shapes[f"solve --problem {name}"]
        for field in shapes["solve"]:
            shape.pop(field, None)
    return shapes


def main(checkout):
    pages = [checkout / "README.md", *(checkout / "docs").glob("*.md")]
    code_spans = [span for page in pages for span in re.findall(r"`([^`\n]+)`", page.read_text())]
    manual_words = set(re.findall(r"\w+", " ".join(code_spans)))
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(FILES, folder, dirs_exist_ok=True)
        shapes = json_shapes(folder)
    surface = {
        "names": {name: names_of(importlib.import_module(name)) for name in MODULES},
        "members": {owner: members_of(owner, sample, manual_words) for owner, sample in samples().items()},
        "statuses": {status.name: status.value for status in orbitalshrink.Status},
        "engines": toolbox.ENGINES,
        "quantity columns": toolbox.QUANTITY_COLUMNS,
        "slaves": [slave["name"] for slave in run_json("slaves")["slaves"]],
        "plug-in classes": PLUGINS,
        "slave options": {name: choices_of(plugin) for name, plugin in PLUGINS.items()},
        "flags": {command: flags_of(command) for command in COMMANDS},
        "json": shapes,
    }
    text = json.dumps(surface, indent=2)
    # A list of words reads best on one line.
    text = re.sub(r'\[\s+((?:"[^"\n]*",?\s+)+)\]', lambda found: f"[{' '.join(found[1].split())}]", text)
    RECORD.write_text(text + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
