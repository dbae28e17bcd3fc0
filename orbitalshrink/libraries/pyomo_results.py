"""Pyomo: the way back, into the block's variables and a `SolverResults`."""

import math
from dataclasses import dataclass
from typing import Any

from pyomo import environ
from pyomo.core.base.suffix import active_import_suffix_generator
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.core.staleflag import StaleFlagManager
from pyomo.opt import Solution, SolutionStatus, SolverResults, SolverStatus, TerminationCondition

from orbitalshrink.libraries.link import Ending, Stop, values_of
from orbitalshrink.model.model import Model
from orbitalshrink.search.result import Result


@dataclass
class PyomoLink:
    block: Any
    model: Model
    variables: list[Any]
    objective: Any

    def current_values(self) -> list[float | None]:
        return [variable.value for variable in self.variables]

    def load(self, ending: Ending) -> None:
        """Without a solution the variables keep their values, as with Pyomo's own solvers, but are marked stale."""
        values = values_of(self.model, ending.result)
        if hasattr(self.block, "solutions"):  # A whole model keeps a record, for `solutions.store_to`.
            self.block.solutions.clear(clear_symbol_maps=False)
            if values is not None:
                self.block.solutions.load_from(self.answer(ending, loaded=False))
                return
        StaleFlagManager.mark_all_as_stale()
        for _, suffix in active_import_suffix_generator(self.block):
            suffix.clear_all_values()
        for variable, value in zip(self.variables, values or [], strict=False):
            if not variable.fixed:
                variable.set_value(value, skip_validation=True)
        StaleFlagManager.mark_all_as_stale(delayed=True)

    def answer(self, ending: Ending, loaded: bool) -> Any:
        """A solution that was not loaded travels in the results, for `model.solutions.load_from`."""
        results = SolverResults()
        self._describe_problem(results.problem, ending.result)
        _describe_solver(results.solver, ending)
        results._smap_id = results._smap = None
        if not loaded and (values := values_of(self.model, ending.result)) is not None:
            self._insert_solution(results, ending.result, values)
        return results

    def _describe_problem(self, problem: Any, result: Result) -> None:
        model, columns = self.model, len(self.variables)
        integer = int(model.integer.sum())
        problem.name = self.block.name
        problem.sense = environ.maximize if model.maximize else environ.minimize
        problem.number_of_objectives = int(self.objective is not None)
        problem.number_of_constraints = model.rows + len(model.constraints)
        problem.number_of_variables = columns
        problem.number_of_binary_variables = int(model.binary.sum())
        problem.number_of_integer_variables = integer
        problem.number_of_continuous_variables = columns - integer
        problem.number_of_nonzeros = int(model.matrix.nnz)
        lower, upper = (result.objective, result.bound) if model.maximize else (result.bound, result.objective)
        problem.lower_bound = -math.inf if lower is None else float(lower)
        problem.upper_bound = math.inf if upper is None else float(upper)

    def _insert_solution(self, results: Any, result: Result, values: list[float]) -> None:
        solution, symbols = Solution(), SymbolMap()
        solution._cuid = False  # The keys are names.
        solution.status = getattr(SolutionStatus, result.status)
        if result.objective is not None and result.bound is not None:
            solution.gap = float(abs(result.objective - result.bound))
        for variable, name, value in zip(self.variables, self.model.column_names, values, strict=False):
            symbols.addSymbol(variable, name)
            solution.variable[name] = {"Value": value}
        if self.objective is not None and result.objective is not None:
            solution.objective[self.objective.name] = {"Value": float(result.objective)}
        results.solution.insert(solution)
        results._smap = symbols


def _describe_solver(solver: Any, ending: Ending) -> None:
    result = ending.result
    solver.name = "orbitalshrink"
    solver.status = SolverStatus.warning if result.solution is None else SolverStatus.ok
    solver.termination_condition = _condition(ending)
    solver.termination_message = str(ending.stop)
    solver.time = solver.wallclock_time = result.seconds
    solver.user_time = ending.cpu_seconds
    solver.statistics.branch_and_bound.number_of_created_subproblems = result.stats.nodes


def _condition(ending: Ending) -> Any:
    if ending.stop == Stop.INTERRUPT:
        return TerminationCondition.userInterrupt
    if ending.stop == Stop.TIME and ending.result.solution is None:
        return TerminationCondition.maxTimeLimit
    return getattr(TerminationCondition, ending.result.status)
