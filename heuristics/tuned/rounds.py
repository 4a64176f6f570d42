"""Search in rounds: whole plans side by side, or the regions of one large plan."""

from collections.abc import Iterator
from dataclasses import replace

from sbrp.core.travel import Floats
from sbrp.heuristics.kernel.draft import Draft, rank
from sbrp.heuristics.tuned.crew import Crew
from sbrp.heuristics.tuned.regions import join, region_count, split_attempt
from sbrp.heuristics.tuned.worker import Attempt, Policy, Worker, begin
from sbrp.heuristics.tuned.workspace import PAUSE


def round_ends(crew: Crew, until: float, stretch: float = 1.0) -> Iterator[float]:
    """The fraction of the cycle at which each round ends, up to `until`."""
    if crew.by_region and crew.best:
        # Setting a region up takes time, so its turn must not shrink when a worker has several.
        stretch *= -(-region_count(crew.best.buses, len(crew.workers)) // max(len(crew.workers), 2))
        share = crew.pace.share_of(2000 * stretch, min(0.5, crew.watch.time_limit / 100) * stretch)
    else:
        share = min(0.05, crew.pace.share_of(50_000, 0.5))
    until = min(until, 1.0)
    while (now := crew.pace.fraction()) < until:
        yield until if now + 1.5 * share > until else now + share


def advance(crew: Crew, attempts: list[Attempt], policy: Policy, until: float) -> list[Attempt]:
    """One round in which each attempt is searched under `policy`."""

    def job(worker: Worker, attempt: Attempt, end: float) -> Attempt:
        return worker.advance(attempt, policy, crew.pace, end)

    return crew.round(job, attempts, until)


def advance_regions(crew: Crew, whole: Attempt, policy: Policy, until: float) -> Attempt:
    """One round on a fresh split of the plan. The result's `best` joins the best of each region.

    If `whole` has a limit on buses, no region may add one. Workers beyond one a region repeat a region,
    and the better outcome counts.
    """
    count = region_count(whole.draft.buses, len(crew.workers))
    parts = split_attempt(whole, crew.places, count, crew.random)
    if whole.bus_limit is not None:
        parts = [replace(part, bus_limit=part.draft.buses) for part in parts]
    repeats = [
        replace(parts[index % count], penalties=whole.penalties.copy())
        for index in range(count, len(crew.workers))
    ]
    outcomes = advance(crew, parts + repeats, policy, until)
    parts = [
        min(outcomes[index::count], key=lambda part: rank(whole.problem, part.best)) for index in range(count)
    ]
    return replace(
        whole, draft=join([part.draft for part in parts]), best=join([part.best for part in parts])
    )


def side_by_side(crew: Crew, drafts: list[Draft]) -> list[Draft]:
    """The drafts, repeated until every worker has one."""
    return [drafts[index % len(drafts)] for index in range(max(len(crew.workers), len(drafts)))]


def search(
    crew: Crew, stage: str, drafts: list[Draft], penalties: Floats, policy: Policy, until: float
) -> Draft:
    """Search from the drafts (only the first, by region) under one policy, and return the best plan seen."""
    best = min(drafts, key=crew.rank)
    starts = drafts[:1] if crew.by_region else side_by_side(crew, drafts)
    attempts = [begin(crew.problem, draft, penalties.copy()) for draft in starts]
    for end in round_ends(crew, until):
        if crew.by_region:
            attempts = [advance_regions(crew, attempts[0], policy, end)]
        else:
            attempts = advance(crew, attempts, policy, end)
        best = crew.show(stage, best, *(attempt.best for attempt in attempts))
        if policy.when_placed == PAUSE and not len(best.unplaced):
            break
    return best
