"""The staged solve: a first design at once, better ones soon, and a bound that closes on them."""

import math

from h2core.model.builder import COST, DELIVERED
from h2core.solve.allowance import place_with_allowance
from h2core.solve.branching import Branching
from h2core.solve.matrix import Floats
from h2core.solve.relaxation import Relaxation
from h2core.solve.repair import redesign_locally, repair, round_up
from h2core.solve.scale import size_plants
from h2core.solve.search import Search
from h2core.solve.units import POOR, place_plants

#: USD/kg at which any demand that can be served is worth serving.
_GENEROUS = 1e4


def optimise(search: Search) -> None:
    """Work on `search` until it is proven, shown infeasible or out of time."""
    problem, clock = search.problem, search.clock
    if search.infeasible:
        return
    relaxation, x = _relax(search)
    if x is None or search.over:
        return
    if len(problem.curves) and search.target.curved:
        if search.ratio:
            search.price = search.value if search.best else _GENEROUS
            relaxation = Relaxation(search)
        size_plants(search, relaxation)
    else:
        round_up(search, x)
        if not search.over and not (search.done_before("placing") and search.gap <= POOR):
            placed = place_plants(search, clock.share(0.7))
            x = x if placed is None else placed
    if search.best and not search.target.curved and any(limit.curved for limit, _ in search.limits):
        repair(search, search.best.x, clock.share(0.3), search.goal / 2)
    if search.best is None:
        redesign_locally(search, x, clock.share(0.3), 0.01)
    if not search.over and not len(problem.curves):
        place_with_allowance(search, x, clock.share(0.85))
    branching = Branching(search)
    if problem.program.integer[problem.columns("vehicles")].any():
        if not search.over:
            x = branching.run(clock.share(0.5), whole_vehicles=False, fallback=x)
        if not search.over:
            redesign_locally(search, x, clock.share(0.3), search.goal / 2)
    if not search.over:
        branching.run(clock, whole_vehicles=True, fallback=x)


def _relax(search: Search) -> tuple[Relaxation, Floats | None]:
    """The LP, for a first bound. For cost per kg, the price is lowered until nothing pays (Dinkelbach's method)."""
    problem = search.problem
    search.price = _GENEROUS if search.ratio else 0.0
    last = None
    while True:
        relaxation = Relaxation(search)
        outcome, x = relaxation.solve(search.clock)
        search.infeasible = outcome.infeasible
        search.learn(outcome.bound)
        if x is None or not search.ratio:
            return relaxation, x
        delivered = float(problem.measure(DELIVERED) @ x)
        if delivered <= 0:
            search.infeasible = last is None
            return relaxation, last
        price = float((problem.measure(COST) + problem.curves.secants(problem.program).coefficients) @ x) / delivered
        if search.bound > -math.inf or price >= search.price:
            return relaxation, x
        search.price, last = price, x
