"""Public building blocks for slaves and problem families."""

from typing import TYPE_CHECKING

from orbitalshrink._native.kernels import AcyclicGraph, knapsack
from orbitalshrink.base.arrays import Bools, Floats, Ints, Matrix, classes, components, members, owners, row_maxima
from orbitalshrink.base.lazy import on_first_use
from orbitalshrink.decomposition.registry import one_of
from orbitalshrink.engines.dispatch import ENGINES
from orbitalshrink.engines.highs import LinearSolution, lp_optimum
from orbitalshrink.families.problem import Lazily, note_origin, origin_of, plain_number
from orbitalshrink.families.recognition import recognised_by
from orbitalshrink.formats.files import naming, read_lines
from orbitalshrink.formats.numbers import is_number, read_numbers
from orbitalshrink.model import tolerances
from orbitalshrink.model.cuts import rows_of, with_rows
from orbitalshrink.model.integer_rows import integer_rows
from orbitalshrink.model.integers import IntegerForm, integer_form
from orbitalshrink.model.network import as_network
from orbitalshrink.model.partition import part_of
from orbitalshrink.model.propagation import tightened
from orbitalshrink.model.substitution import substituted
from orbitalshrink.model.tasks import Tasks
from orbitalshrink.search.deadline import Deadline
from orbitalshrink.search.protocol import Promise, Turn
from orbitalshrink.search.stepwise import Stepwise
from orbitalshrink.symmetry.blocks import find_blocks

if TYPE_CHECKING:
    from orbitalshrink.branchprice.dive import dive
    from orbitalshrink.branchprice.generation import ColumnGeneration, Columns
    from orbitalshrink.branchprice.master import MasterSettings, MasterSolution, RestrictedMaster
    from orbitalshrink.branchprice.ryan_foster import ItemPairs
    from orbitalshrink.branchprice.subset_rows import violated_triples
    from orbitalshrink.branchprice.tree import Tree
    from orbitalshrink.formats.pictures import Drawing
    from orbitalshrink.formats.tables.finding import open_tables, read_table
    from orbitalshrink.formats.tables.quantities import QUANTITY_COLUMNS
    from orbitalshrink.formats.tables.table import Table
    from orbitalshrink.model.draft import Draft
    from orbitalshrink.pricing.protocol import Effort, Priced, PricingRequest
else:
    __getattr__ = on_first_use(
        __name__,
        {
            "orbitalshrink.branchprice.dive": ["dive"],
            "orbitalshrink.branchprice.generation": ["ColumnGeneration", "Columns"],
            "orbitalshrink.branchprice.master": ["MasterSettings", "MasterSolution", "RestrictedMaster"],
            "orbitalshrink.branchprice.ryan_foster": ["ItemPairs"],
            "orbitalshrink.branchprice.subset_rows": ["violated_triples"],
            "orbitalshrink.branchprice.tree": ["Tree"],
            "orbitalshrink.formats.pictures": ["Drawing"],
            "orbitalshrink.model.draft": ["Draft"],
            "orbitalshrink.pricing.protocol": ["Effort", "Priced", "PricingRequest"],
            "orbitalshrink.formats.tables.finding": ["open_tables", "read_table"],
            "orbitalshrink.formats.tables.quantities": ["QUANTITY_COLUMNS"],
            "orbitalshrink.formats.tables.table": ["Table"],
        },
    )

__all__ = [
    "ENGINES",
    "QUANTITY_COLUMNS",
    "AcyclicGraph",
    "Bools",
    "ColumnGeneration",
    "Columns",
    "Deadline",
    "Draft",
    "Drawing",
    "Effort",
    "Floats",
    "IntegerForm",
    "Ints",
    "ItemPairs",
    "Lazily",
    "LinearSolution",
    "MasterSettings",
    "MasterSolution",
    "Matrix",
    "Priced",
    "PricingRequest",
    "Promise",
    "RestrictedMaster",
    "Stepwise",
    "Table",
    "Tasks",
    "Tree",
    "Turn",
    "as_network",
    "classes",
    "components",
    "dive",
    "find_blocks",
    "integer_form",
    "integer_rows",
    "is_number",
    "knapsack",
    "lp_optimum",
    "members",
    "naming",
    "note_origin",
    "on_first_use",
    "one_of",
    "open_tables",
    "origin_of",
    "owners",
    "part_of",
    "plain_number",
    "read_lines",
    "read_numbers",
    "read_table",
    "recognised_by",
    "row_maxima",
    "rows_of",
    "substituted",
    "tightened",
    "tolerances",
    "violated_triples",
    "with_rows",
]
