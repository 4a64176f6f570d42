"""One thread's access to the compiled loop: a draft goes in, and a changed one comes out."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from sbrp.core.travel import Floats
from sbrp.heuristics.kernel.draft import Draft, draft_of, gather, load
from sbrp.heuristics.kernel.insertion import new_place
from sbrp.heuristics.kernel.problem import UNLIMITED, Problem
from sbrp.heuristics.kernel.state import ROUTE, UNPLACED, Integers, State, new_state
from sbrp.heuristics.tuned.annealing import anneal, place_waiting
from sbrp.heuristics.tuned.knobs import K
from sbrp.heuristics.tuned.pace import Pace
from sbrp.heuristics.tuned.workspace import CARRY_ON, CONTROL, Workspace

_CHUNK = 400
"""Iterations between looks at the clock."""
_SPARE_ROUTES = 8


@dataclass(frozen=True)
class Policy:
    """How to search. `temperature` is a function of the cycle's fraction; see CONTROL for the rest."""

    temperature: Callable[[float], float]
    fixed_share: float = 1.0
    growth: float = 0.0
    when_placed: int = CARRY_ON


@dataclass(frozen=True)
class Attempt:
    """A search in progress: where it stands, the best that it has seen, and what it must keep within.

    `counts` are the buses of each type that it may use. The loop changes `penalties` in place.
    """

    draft: Draft
    best: Draft
    penalties: Floats
    counts: Integers
    bus_limit: int = UNLIMITED
    fixed_limit: float = math.inf


def rank(problem: Problem, draft: Draft) -> tuple[int, int, float]:
    """Lower is better: students left out, stops left out, and then the objective."""
    missed = int(problem.nodes["students"][draft.unplaced].sum())
    return missed, len(draft.unplaced), draft.cost + float(problem.rules["bus_weight"][0]) * draft.buses


def load_kernels(problem: Problem) -> None:
    """Call each compiled entry point once, on an empty plan."""
    empty = draft_of([], [], [])
    worker = Worker(problem, np.zeros((2, 1, 1), np.int64), [0])
    state, work = worker.open(Attempt(empty, empty, np.zeros(1), problem.types["count"]))
    place_waiting(problem, state, work)
    anneal(problem, state, work, 0)


class Worker:
    """`extra` counts the iterations that it has run since the workers last met."""

    def __init__(self, problem: Problem, related: Integers, seed: list[int]) -> None:
        self.problem = problem
        self.related = related
        self.random = np.random.default_rng(seed)
        self.extra = 0

    def complete(self, attempt: Attempt) -> Attempt:
        """Load a draft, drop any route that breaks a rule, and place what will fit of the other stops."""
        state, work = self.open(attempt)
        place_waiting(self.problem, state, work)
        draft = self._current(state, work)
        return replace(attempt, draft=draft, best=draft)

    def advance(self, attempt: Attempt, policy: Policy, pace: Pace, until: float) -> Attempt:
        """Search until the cycle reaches `until`, or the policy pauses."""
        state, work = self.open(attempt)
        control = work.control
        control["fixed_share"], control["growth"] = policy.fixed_share, policy.growth
        control["when_placed"] = policy.when_placed
        while len(work.members) and (fraction := pace.fraction(self.extra)) < until:
            control["temperature"] = policy.temperature(fraction)
            chunk = min(_CHUNK, len(work.members) * 4, pace.iterations_until(until, self.extra))
            done = anneal(self.problem, state, work, chunk)
            self.extra += max(done, 1)
            if done < chunk:
                break
        best = attempt.best
        if control["best_value"][0] < math.inf:
            found = gather(work.best_nodes, work.best_routes, work.members[:0])
            if control["best_missed"][0] > 0:
                found = replace(found, unplaced=np.setdiff1d(work.members, found.nodes))
            best = min(best, found, key=lambda draft: rank(self.problem, draft))
        limit = float(state.totals["fixed_limit"][0])
        return replace(attempt, draft=self._current(state, work), best=best, fixed_limit=limit)

    def open(self, attempt: Attempt) -> tuple[State, Workspace]:
        """The arrays for the compiled loop, holding the attempt's draft."""
        problem, draft = self.problem, attempt.draft
        placed = draft.nodes[draft.nodes >= problem.rules["first_stop"][0]]
        members = np.concatenate([draft.unplaced, placed])
        routes = draft.buses + _SPARE_ROUTES + len(draft.unplaced)
        state = new_state(problem, routes, int(self.random.integers(1 << 62)), draft.sizes.max(initial=0))
        state.spare[:] = attempt.counts
        load(problem, state, draft)
        state.totals["bus_limit"], state.totals["fixed_limit"] = attempt.bus_limit, attempt.fixed_limit

        left_out = members[state.route_of[members] == UNPLACED]
        control = np.zeros(1, CONTROL)
        control["best_missed"] = control["best_value"] = np.inf
        control["waiting"] = len(left_out)
        control["counted"] = (problem.types["count"] < UNLIMITED).any()
        return state, Workspace(
            control=control,
            related=self.related,
            members=members,
            waiting=np.resize(left_out, len(members)),
            penalties=attempt.penalties,
            loose=np.zeros_like(members),
            keys=np.zeros(len(members)),
            place=new_place(K["blink"]),
            best_nodes=np.zeros(state.visits.shape, np.int64),
            best_routes=np.zeros(routes, ROUTE),
            knobs=np.array(list(K.values())[:20], float),
        )

    @staticmethod
    def _current(state: State, work: Workspace) -> Draft:
        return gather(state.visits["node"], state.routes, work.waiting[: work.control["waiting"][0]].copy())
