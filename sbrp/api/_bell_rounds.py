"""Screen many bell times by short searches, route the best of them in full, and keep those that gain."""

import math
from collections import Counter
from collections.abc import Sequence
from random import Random

from sbrp.api._bell_ledger import BellLedger, BellOutcome, PlanScore, outcome_of
from sbrp.api._bell_proposals import BellProposals, with_separate_runs
from sbrp.api._bell_routing import BellRouting
from sbrp.core import Instance, Plan
from sbrp.core.bell_times import with_shifts
from sbrp.core.progress import Watch
from sbrp.heuristics.bells.shift_space import Shifts, ShiftSpace

_LADDER = (10, 30, 3, 1, 5, 20, 50, 2, 100, 7, 15, 4, 200)
"""The numbers of schools moved that get a row, besides the most allowed. A small budget takes the first."""
_TRIALS_PER_RUNG = 12
_SCREENING = 0.55
"""The share of the budget."""
_TRIALS_OF_A_LEADER = 3
_AT_THE_TOP, _CLIMBING = 0.5, 0.75
"""The chances that a late trial is for the last rung; and that it varies a leader rather than is proposed."""
_LONGEST_WALK = 300
_NOISE_MARGIN = 2.0


class BellRounds:
    def __init__(
        self, instance: Instance, space: ShiftSpace, most_moved: int, request: Plan, watch: Watch
    ) -> None:
        self._instance, self._space, self._request, self._watch = instance, space, request, watch
        self._random = Random(request.seed)
        self._routing = BellRouting(instance, request, watch, self._random, self._report)
        self._ledger = BellLedger(space)
        self._ladder = [most_moved]
        self._method_of: dict[Shifts, str] = {}
        self._stage = "routing today's times"
        self._shown: BellOutcome | None = None

    def run(self) -> list[BellOutcome]:
        """Today's times, and then ever more schools moved for ever better plans."""
        space, ledger = self._space, self._ledger
        for shifts in dict.fromkeys((space.today, space.home)):
            self._try([shifts])
        if space.movable and self._ladder[-1] and self._routing.used < _SCREENING:
            self._screen()
        leaders = [shifts for shifts in dict.fromkeys(ledger.leaders(self._ladder)) if any(shifts)]
        # Today's times get two turns, since the chosen ones get a second for putting schools back.
        iterations, seconds = self._routing.equal_share(len(leaders) + 3 if leaders else 1)
        self._stage = "routing today's times"
        trial = ledger.best(space.today)
        searches = [self._in_full(space.today, iterations, seconds) for _ in range(2 if leaders else 1)]
        today = min(trial, *searches, key=lambda outcome: outcome.score)
        self._stage = "routing the best times"
        found = [self._in_full(shifts, iterations, seconds) for shifts in reversed(leaders)]
        # Chance falls with the root of the effort. Searches that were cut short are no surer than trials.
        effort = min((outcome.plan.iterations or 0 for outcome in found), default=0)
        surer = math.sqrt(max(1.0, effort / max(1, trial.plan.iterations or 0)))
        noise = ledger.noise(_NOISE_MARGIN / surer)
        if len(rows := self._gaining(today, found, noise)) > 1:
            rows = self._gaining(today, [*rows[1:], self._put_back(rows[-1], noise)], noise)
        self._stage, self._shown = "done", rows[-1]
        self._report()
        return rows

    def _screen(self) -> None:
        space, ledger, routing = self._space, self._ledger, self._routing
        most, least = self._ladder[-1], space.moved(space.home)
        affordable = routing.abreast / max(routing.used, 1e-9)
        rungs = [moved for moved in _LADDER if least <= moved < most][: int(affordable / _TRIALS_PER_RUNG)]
        self._ladder, self._stage = sorted([*rungs, most]), "trying bell times"
        (separate,) = routing.trials([with_separate_runs(self._instance)])
        today = ledger.best(space.today).plan
        proposals = BellProposals(self._instance, space, today, separate, self._watch)
        first = [(method, moved) for method in proposals.methods for moved in (most, *rungs)]
        while routing.used < _SCREENING:
            leaders = ledger.leaders(self._ladder)
            unsure = dict.fromkeys((space.today, *([] if first else reversed(leaders))))
            batch = [s for s in unsure if ledger.trials(s) < _TRIALS_OF_A_LEADER][: routing.abreast]
            for _ in range(routing.abreast - len(batch)):
                method, moved = first.pop(0) if first else self._next_aim(proposals.methods, leaders)
                shifts = leaders[self._ladder.index(moved)]
                if method:
                    shifts = proposals.propose(method, moved, self._random)
                    self._method_of.setdefault(shifts, method)
                batch += self._untried_near(shifts, moved, batch) or self._untried_near(shifts, most, batch)
            if self._watch.over or not (batch or first):
                return
            self._try(batch)

    def _next_aim(self, methods: list[str], leaders: list[Shifts]) -> tuple[str | None, int]:
        """A method of proposing, by its success so far, or none to vary a leader; and a rung."""
        random, ladder = self._random, self._ladder
        # The gain from moving one school among many is lost in the noise, unless trials are plentiful.
        late = len(self._ledger) > 3 * len(ladder) + len(self._space.movable)
        moved = ladder[-1] if late and random.random() < _AT_THE_TOP else random.choice(ladder)
        if not methods or (late and random.random() < _CLIMBING):
            return None, moved
        wins = Counter(map(self._method_of.get, leaders))
        return random.choices(methods, [1 + wins[method] for method in methods])[0], moved

    def _untried_near(self, shifts: Shifts, moved: int, batch: list[Shifts]) -> list[Shifts]:
        """The first on a random walk from these, if there is one."""
        for _ in range(_LONGEST_WALK):
            if not self._ledger.trials(shifts) and shifts not in batch:
                return [shifts]
            shifts = self._space.neighbour(shifts, moved, self._random)
        return []

    def _try(self, batch: Sequence[Shifts]) -> None:
        for outcome in self._trials(batch) if batch else ():
            self._ledger.add(outcome)

    def _trials(self, batch: Sequence[Shifts], start: Plan | None = None) -> list[BellOutcome]:
        instances = [self._shifted(shifts) for shifts in batch]
        return list(map(self._outcome, instances, batch, self._routing.trials(instances, start)))

    def _in_full(self, shifts: Shifts, iterations: int | None, seconds: float) -> BellOutcome:
        """A search from nothing, so that the luck by which these times were picked does not carry over."""
        trial, instance = self._ledger.best(shifts), self._shifted(shifts)
        if self._watch.over:
            return trial
        full = self._outcome(instance, shifts, self._routing.full_search(instance, iterations, seconds))
        cut_short = self._watch.interrupted or (full.plan.iterations or 0) < (trial.plan.iterations or 0)
        fell_short = full.score[:2] > trial.score[:2]
        return trial if (cut_short or fell_short) and trial.score < full.score else full

    def _gaining(self, today: BellOutcome, found: list[BellOutcome], noise: PlanScore) -> list[BellOutcome]:
        """Each gains on the one before, except for moves that the schools' own limits force."""
        space, rows = self._space, [today]
        fewest_missed = min((outcome.score.missed for outcome in found), default=0.0)
        for outcome in sorted(found, key=lambda o: (space.moved(o.shifts), space.upset(o.shifts))):
            forced = any(space.home) and len(rows) == 1
            if outcome.score.missed == fewest_missed and (
                forced or outcome.score.gains_on(rows[-1].score, noise)
            ):
                rows = [row for row in rows if space.moved(row.shifts) < space.moved(outcome.shifts)]
                rows.append(outcome)
        return rows

    def _put_back(self, chosen: BellOutcome, noise: PlanScore) -> BellOutcome:
        """Undo or shorten each move that routing from the chosen plan can do without, the shortest first."""
        self._stage, kept = "putting schools back", chosen
        moved = [group for group in self._space.movable if chosen.shifts[group]]
        for undoing in (True, False):
            for group in sorted(moved, key=lambda group: abs(chosen.shifts[group])):
                gentler = list(self._space.gentler(kept.shifts, group))
                for shifts in gentler[:1] if undoing else gentler[:0:-1]:
                    if self._routing.used >= 1 or self._watch.remaining <= 2 * self._routing.overrun:
                        return kept
                    (outcome,) = self._trials([shifts], kept.plan)
                    if outcome.score[:3] > chosen.score[:3] or chosen.score.gains_on(outcome.score, noise):
                        break
                    kept = outcome
        return kept

    def _shifted(self, shifts: Shifts) -> Instance:
        return with_shifts(self._instance, self._space.by_school(shifts))

    def _outcome(self, instance: Instance, shifts: Shifts, plan: Plan) -> BellOutcome:
        outcome = outcome_of(instance, shifts, plan, self._request.objective)
        if self._shown is None or outcome.score < self._shown.score:
            self._shown = outcome
        return outcome

    def _report(self) -> None:
        plan = self._shown.plan if self._shown else Plan(routes=())
        fraction = min(1.0, self._routing.used) if self._watch.time_limit == math.inf else None
        self._watch.report(
            self._stage, cost=plan.cost, buses=plan.buses, unserved=len(plan.unserved), fraction=fraction
        )
