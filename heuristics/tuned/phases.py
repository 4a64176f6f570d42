"""The phases of a cycle that are run in the same way on whole plans and on regions."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from sbrp.core.travel import Floats
from sbrp.heuristics.kernel.draft import Draft
from sbrp.heuristics.kernel.problem import Problem
from sbrp.heuristics.tuned.crew import Crew
from sbrp.heuristics.tuned.knobs import K
from sbrp.heuristics.tuned.regions import join, share_fleet, split
from sbrp.heuristics.tuned.worker import Attempt, Policy, Worker


def mileage_per_stop(problem: Problem, draft: Draft) -> float:
    """The unit of temperatures and penalties, so that they suit any cost scale."""
    mileage = draft.cost - problem.types["fixed"][draft.types].sum()
    return max(float(mileage) / max(len(draft.nodes), 1), 1e-12 * draft.cost, 1e-100)


def begin(problem: Problem, draft: Draft, penalties: Floats) -> Attempt:
    """An attempt that may use the whole fleet."""
    return Attempt(draft, draft, penalties, problem.types["count"])


def cooling(start: float, until: float, hot: float, cold: float) -> Callable[[float], float]:
    """A temperature that falls geometrically between two fractions of the cycle."""
    return lambda fraction: hot * (cold / hot) ** min(1.0, (fraction - start) / max(until - start, 1e-9))


def rounds(crew: Crew, until: float, share: float) -> Iterator[float]:
    """The end of each round of `share` of the cycle, up to `until`."""
    while (now := crew.pace.fraction()) < until:
        yield until if now + 1.5 * share > until else now + share


def epoch(crew: Crew) -> float:
    """The share of the cycle between two splits into regions."""
    hands = -(-crew.regions // len(crew.workers))
    return crew.pace.share_of(2000 * hands, min(K["epoch"], crew.watch.time_limit / 100) * hands**0.5)


def parts_of(crew: Crew, whole: Attempt) -> list[Attempt]:
    """An attempt for each region. They share the penalties, each touching only those of its own stops."""
    parts = split(crew.problem, crew.places, whole.draft, crew.regions, crew.random)
    fleets = share_fleet(whole.counts, parts, crew.random)
    return [Attempt(part, part, whole.penalties, fleet) for part, fleet in zip(parts, fleets, strict=True)]


def advance(crew: Crew, attempts: list[Attempt], policy: Policy, until: float) -> list[Attempt]:
    """One round in which each attempt is searched under `policy`."""

    def job(worker: Worker, attempt: Attempt, end: float) -> Attempt:
        return worker.advance(attempt, policy, crew.pace, end)

    return crew.round(job, attempts, until)


def construct(crew: Crew, draft: Draft) -> Draft:
    """Place the unplaced stops: school by school in the order of their bells, largest stops first."""
    nodes = crew.problem.nodes
    stops = nodes[draft.unplaced]
    sizes = stops["students"] * crew.random.uniform(0.7, 1.3, len(stops))
    order = np.lexsort((-sizes, stops["school"], nodes["latest"][stops["school"]]))
    whole = begin(crew.problem, replace(draft, unplaced=draft.unplaced[order]), np.zeros(len(nodes)))
    parts = [whole] if crew.regions == 1 else parts_of(crew, whole)
    done = crew.round(lambda worker, part, _: worker.complete(part), parts, 1.0)
    return crew.show("building", join([part.draft for part in done]))


def search(
    crew: Crew, stage: str, drafts: list[Draft], penalties: Floats, policy: Policy, until: float
) -> Draft:
    """Search from the drafts under one policy, and return the best plan seen.

    Whole plans are searched side by side. Of a plan that is cut into regions, only the first is.
    """
    best = min(drafts, key=crew.rank)
    if crew.regions > 1:
        whole = begin(crew.problem, drafts[0], penalties)
        for end in rounds(crew, until, epoch(crew)):
            parts = advance(crew, parts_of(crew, whole), policy, end)
            whole = replace(whole, draft=join([part.draft for part in parts]))
            best = crew.show(stage, best, join([part.best for part in parts]))
            if policy.when_placed and not len(best.unplaced):
                break
        return best
    count = max(len(crew.workers), len(drafts))
    attempts = [begin(crew.problem, drafts[index % len(drafts)], penalties.copy()) for index in range(count)]
    for end in rounds(crew, until, round_share(crew)):
        attempts = advance(crew, attempts, policy, end)
        best = crew.show(stage, best, *(attempt.best for attempt in attempts))
        if policy.when_placed and not len(best.unplaced):
            break
    return best


def round_share(crew: Crew) -> float:
    """The share of the cycle between two meetings of workers that search whole plans."""
    return min(0.05, crew.pace.share_of(50_000, 0.5))
