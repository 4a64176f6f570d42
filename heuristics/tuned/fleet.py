"""Cut the fleet. Fixed costs dwarf mileage, so annealing alone seldom frees a bus or shrinks one.

These phases take the bus away first, let its stops wait outside the plan, and raise the penalty of each
stop that stays out until the search finds room for it.
"""

from dataclasses import replace

import numpy as np

from sbrp.core.travel import Floats
from sbrp.heuristics.kernel.draft import Draft
from sbrp.heuristics.kernel.problem import Problem
from sbrp.heuristics.tuned.crew import Crew
from sbrp.heuristics.tuned.knobs import K
from sbrp.heuristics.tuned.phases import advance, begin, cooling, epoch, parts_of, round_share, rounds
from sbrp.heuristics.tuned.regions import join
from sbrp.heuristics.tuned.worker import Attempt, Policy, Worker
from sbrp.heuristics.tuned.workspace import CARRY_ON, PAUSE, SHRINK


def first_penalties(problem: Problem, unit: float) -> Floats:
    """What leaving each stop out costs at first: large stops are harder to place again."""
    students = problem.nodes["students"]
    typical = max(students[problem.rules["first_stop"][0] :].mean(), 1.0)
    return unit * (K["pen"] + 13 * K["pq"] * students / typical)


def squeezing(unit: float, when_placed: int) -> Policy:
    """The policy that makes room for waiting stops."""
    if when_placed == SHRINK:
        return Policy(lambda _: K["sT"] * unit, K["share"], K["sg"] * unit, when_placed)
    return Policy(lambda _: K["T"] * unit, 0.0, K["growth"] * unit, when_placed)


def without_buses(problem: Problem, draft: Draft, count: int, random: np.random.Generator) -> Draft:
    """The draft with `count` of its least busy routes emptied."""
    students = np.add.reduceat(
        problem.nodes["students"][draft.nodes] + 1, np.cumsum(draft.sizes) - draft.sizes
    )
    kept = np.ones(draft.buses, bool)
    kept[np.argsort(students * random.lognormal(0, 0.3, draft.buses))[:count]] = False
    freed = draft.nodes[np.repeat(~kept, draft.sizes)]
    return draft.part(kept, freed[freed >= problem.rules["first_stop"][0]])


def fewest_conceivable(problem: Problem) -> int:
    """A bus calls at a school once, so the largest school alone needs this many."""
    stops = problem.nodes[problem.rules["first_stop"][0] :]
    largest = np.bincount(stops["school"], stops["students"]).max()
    return max(1, int(np.ceil(largest / problem.rules["most_seats"][0])))


def cut_buses(crew: Crew, draft: Draft, unit: float, until: float) -> list[Draft]:
    """Complete plans with ever fewer buses, beginning with `draft`."""
    problem, policy, ladder = crew.problem, squeezing(unit, PAUSE), [draft]
    floor = fewest_conceivable(problem)

    def job(worker: Worker, attempt: Attempt | None, end: float) -> tuple[Attempt | None, list[Draft]]:
        found = [ladder[-1]]
        while crew.pace.fraction(worker.extra) < end and found[-1].buses > floor:
            if attempt is None:
                fewer = without_buses(problem, found[-1], 1, worker.random)
                attempt = replace(
                    begin(problem, fewer, first_penalties(problem, unit)), bus_limit=fewer.buses
                )
            attempt = worker.advance(attempt, policy, crew.pace, end)
            if not len(attempt.draft.unplaced):
                found.append(attempt.draft)
                attempt = None
        return attempt, found[1:]

    attempts: list[Attempt | None] = [None] * len(crew.workers)
    for end in rounds(crew, until, round_share(crew)):
        if ladder[-1].buses <= floor:
            break
        results = crew.round(job, attempts, end)
        ladder += max((found for _, found in results), key=len)
        attempts = [held if held and held.bus_limit < ladder[-1].buses else None for held, _ in results]
        crew.show("cutting buses", *ladder[-2:])
    return ladder


def cut_buses_by_region(crew: Crew, draft: Draft, unit: float, until: float) -> list[Draft]:
    """As `cut_buses`, for a large plan: its regions shorten their routes while they take in waiting stops."""
    problem, ladder = crew.problem, [draft]
    temperature = cooling(crew.pace.fraction(), until, K["LT0"] * unit, K["LT1"] * unit)
    policy = replace(squeezing(unit, CARRY_ON), temperature=temperature, growth=K["Lg"] * unit)
    whole, count, epochs = begin(problem, draft, first_penalties(problem, unit)), 1, 0
    for end in rounds(crew, until, epoch(crew)):
        if not len(whole.draft.unplaced):
            # Take more buses at once while they come easily.
            count = min(2 * count, 1 + whole.draft.buses // 25) if epochs <= 2 else max(1, count // 2)
            fewer = without_buses(problem, whole.draft, min(count, whole.draft.buses - 1), crew.random)
            whole, epochs = begin(problem, fewer, first_penalties(problem, unit)), 0
        parts = [replace(part, bus_limit=part.draft.buses) for part in parts_of(crew, whole)]
        parts = advance(crew, parts, policy, end)
        best = join([part.best for part in parts])
        whole, epochs = replace(whole, draft=join([part.draft for part in parts])), epochs + 1
        if not len(best.unplaced):
            whole = replace(whole, draft=best)
            ladder.append(best)
        crew.show("cutting buses", ladder[-1], whole.draft)
    return ladder


def shrink_buses(crew: Crew, drafts: list[Draft], unit: float, until: float) -> list[Draft]:
    """Lower the fixed cost of each draft by changes of type. Returns the best plans, the best first.

    A bus more, but smaller ones, may be cheaper, so the drafts compete; later the leader gets every worker.
    """
    problem, policy = crew.problem, squeezing(unit, SHRINK)

    def fresh(draft: Draft) -> Attempt:
        return replace(begin(problem, draft, first_penalties(problem, unit)), bus_limit=draft.buses)

    attempts = [fresh(drafts[index % len(drafts)]) for index in range(max(len(crew.workers), len(drafts)))]
    start = crew.pace.fraction()
    for end in rounds(crew, until, round_share(crew)):
        attempts = advance(crew, attempts, policy, end)
        leader = crew.show("choosing bus types", *(attempt.best for attempt in attempts))
        # How far a rival may trail falls from one bus to nothing.
        margin = leader.cost / leader.buses * 0.4 * max(0.0, 1 - 1.5 * (end - start) / (until - start)) ** 2
        fixed = problem.types["fixed"]
        attempts = [
            attempt
            for attempt in attempts
            if fixed[attempt.best.types].sum()
            <= fixed[leader.types].sum() + margin * (attempt.bus_limit != leader.buses)
        ]
        attempts += [fresh(leader) for _ in range(len(crew.workers) - len(attempts))]
    return sorted((attempt.best for attempt in attempts), key=crew.rank)


def shrink_buses_by_region(crew: Crew, drafts: list[Draft], unit: float, until: float) -> list[Draft]:
    """As `shrink_buses`, for the first draft only. What a region has not finished in its turn is dropped."""
    problem, draft = crew.problem, drafts[0]
    for end in rounds(crew, until, 4 * epoch(crew)):
        whole = begin(problem, draft, first_penalties(problem, unit))
        parts = [replace(part, bus_limit=part.draft.buses) for part in parts_of(crew, whole)]
        parts = advance(crew, parts, squeezing(unit, SHRINK), end)
        draft = crew.show("choosing bus types", join([part.best for part in parts]))
    return [draft]
