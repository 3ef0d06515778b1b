"""Find the order, the q, the relative and the gauge that leave the fewest values wrong."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import permutations

import numpy as np

from qgroup_exact.audit.judging import conventions, pentagon, relatives
from qgroup_exact.audit.judging.best_fit import Search, evident
from qgroup_exact.audit.judging.conventions import Convention, Space
from qgroup_exact.audit.judging.coverage import Coverage
from qgroup_exact.audit.judging.fit import Fit, Outcome
from qgroup_exact.audit.judging.reference import Reference
from qgroup_exact.audit.judging.trials import Trial, gauged, misfit
from qgroup_exact.audit.kinds import KINDS, OURS

POWERS = 1, 2, Fraction(1, 2), -1, -2, Fraction(-1, 2)
_RIVALS = 8


@dataclass(frozen=True)
class Solver:
    """`gauges` allows a gauge, and `of` is the F-symbols' solution if a braiding must fit one."""

    space: Space
    gauges: bool = True
    whole: bool | None = None
    power: Fraction | None = None
    of: Reference | None = None

    def _hypotheses(self, search: Search, start: Fit) -> Iterator[tuple[Convention, Reference]]:
        core, space = search.core, self.space
        readings = search.possible(space)
        sizes = {each: core.fit(each).roughly for each in readings}
        sized = [
            x
            for x in readings
            if sizes[x] == max(sizes.values()) and 2 * sizes[x] >= len(core.sample.got)
        ]
        unsigned = [x for x in readings if x.signed == space.plain.signed]
        if self.of is None or (self.of.power, self.of.turns) == (1, 0):
            first = [start.convention._replace(signed=x) for x in space.choices["signed"]]
            for each in dict.fromkeys([*(x for x in first if x in sized), *sized[:_RIVALS]]):
                yield each, search.reference
        for each in unsigned:
            fit = core.fit(each)
            whole = not (conventions.to_ours(each, search.sample.given) % 2).any()
            for reference in relatives.variants(fit, whole, self.of):
                if each.symbol != "6j" or reference != search.reference:
                    yield each, reference

    def _trial(self, fit: Fit, tries: int, sizes: bool = False) -> Trial:
        if not self.gauges or not fit.faults:
            return Trial(fit, fit.faults)
        return gauged(fit, Coverage(fit, self.whole), tries, sizes)

    def _best_trial(self, search: Search, start: Fit) -> tuple[Trial, bool] | None:
        """The best hypothesis, screened on the core, and whether the core alone shows its gauge."""
        core, trials = search.core, {}
        fits = [core.fit(*each) for each in dict.fromkeys(self._hypotheses(search, start))]
        misfits = list(map(misfit, fits))
        for n in sorted(range(len(fits)), key=misfits.__getitem__):
            if misfits[n][0] > 0.25:
                break
            trials[n] = trial = self._trial(fits[n], 3, sizes=core is not search)
            if trial.faults <= (trial.fit.right.sum() > 100) and (trial.tested or not trial.doubt):
                break
        if not trials:
            return None
        # Of two solutions that are as far away, the nearer value is the likelier one.
        best = min(
            map(trials.__getitem__, sorted(trials)),
            key=lambda x: (x.faults, x.faults == 1 and _distance(x.fit)),
        )
        fit, gauge = best.fit, best.fit.gauge
        shown = best.tested and 10 * best.faults < int(fit.right.sum())
        if core is not search and (2 * best.faults < len(core.got) or self.of):
            sizes = shown and gauge is not None and gauge.mode == "any"
            best = self._trial(search.fit(fit.convention, fit.reference), 8, sizes)
        elif core is not search:
            return None
        elif best.faults > 1:
            best = self._trial(core.fit(fit.convention, fit.reference), 12)
        return best, shown

    def _explained(self, search: Search) -> Outcome:
        plain = search.best(self.space)
        start = plain.fit
        if start.convention.symbol not in ("f", "6j", "r") or plain.undecided:
            return plain
        if not start.wrong.any() and self.of is None:
            return plain
        best, shown = self._best_trial(search, start) or (Trial(start, start.faults), False)
        fit, coverage = best.fit, Coverage(best.fit, self.whole)
        far = int((~(fit.error < 0.05 * fit.size + fit.allowed) & fit.truth.admissible).sum())
        if far and self.gauges and search.core is search and "f" in self.space.choices["symbol"]:
            for each in search.possible(self.space):
                if each.symbol == "f" and not each.signed:
                    other = search.fit(each)
                    found = pentagon.another_solution(other, Coverage(other, self.whole))
                    if found and found.count < min(far, best.faults):
                        return found
        others = int((fit.wrong & ~fit.truth.admissible).sum())
        before, after = int((start.wrong & start.once).sum()), best.faults + others
        same = (fit.convention, fit.reference) == (start.convention, start.reference)
        mends = before - others > (
            best.faults if coverage.complete and best.faults < 3 else 4 * best.faults
        )
        mends |= shown and after < before
        sure = not best.doubt or (shown and best.faults > 0)
        if fit.gauge is None and not coverage.complete:
            sure &= evident(fit, start)
        if (mends and sure) or self.of is not None:
            return Outcome(fit, relative=relatives.name(fit, coverage.whole), twins=best.twins)
        if same and after == before and best.twins:
            return Outcome(fit, twins=best.twins)
        if not self.gauges or not (shown or start.turned.any()):
            return plain
        if not shown and 2 * start.right_size.sum() < start.telling.sum():
            return plain  # Most sizes are wrong, and no gauge mends them.
        # Thinly tied phases magnify rounding errors, so there a miss proves nothing.
        refuted = fit.gauge is not None and len(fit.gauge.missed) and not fit.got.imag.any()
        if best.doubt and not refuted:
            note = (
                f"The table is too sparse to tell a gauge from an error: {best.doubt}. Audit every "
                "symbol up to some spin, or the labels of --write-labels with --gauge."
            )
            return replace(
                plain, notes=(note,), undecided=shown or not (start.wrong & ~start.right_size).any()
            )
        return replace(plain, notes=("No factor on the vertices explains the differences.",))

    def _powers(self, search: Search) -> Search:
        """The search at the power of q that fits the smallest symbols best."""
        base, symmetric = search.reference, self.space.plain.kind.tetrahedral
        powers = [x for x in POWERS if x > 0 or not symmetric] if base.q else [1]
        if base.deformed and self.space.plain.symbol in ("cg", "3j", "9j"):
            powers = [1, -1]
        if self.power is not None and self.power in powers:
            return search.under(replace(base, power=self.power))
        if len(powers) == 1:
            return search
        counts = {}
        for power in powers:
            reference = replace(base, power=power)
            counts[reference] = self._explained(search.core.under(reference)).count
            if not counts[reference]:
                break
        best = min(counts, key=counts.__getitem__)
        return search.under(best) if 2 * counts[best] < counts[base] else search

    def _in(self, orders: list[str]) -> "Solver":
        return replace(
            self, space=self.space.within(order=orders, transposed=[self.space.plain.transposed])
        )

    def solve(self, search: Search) -> Outcome:
        free = self.space.plain.kind.tetrahedral and "order" not in self.space.pinned
        usual = search.sample.admitted(search.possible(self.space)[0])
        if (
            free
            and usual < 0.9 * len(search.sample.got)
            and (orders := _other_orders(search, self.space))
        ):
            found = self._in(orders)._explained(self._in(orders)._powers(search))
            if 4 * found.count < len(search.got) and not found.undecided:
                return found
            free = False
        search = self._powers(search)
        outcome = self._explained(search)
        lost = outcome.count > max(1, outcome.fit.right.sum() // 10) and not outcome.undecided
        if lost and free and (orders := _other_orders(search, self.space)):
            # The core shows at little cost whether another order can help.
            other = self._in(orders)
            few = search.core is search or 8 * other._explained(search.core).count < len(
                search.core.got
            )
            if few:
                found = other._explained(search)
                if 4 * found.count < outcome.count and not found.undecided:
                    return found
        return outcome


def _distance(fit: Fit) -> float:
    errors = fit.error[fit.wrong & fit.truth.admissible]
    return round(float(np.nan_to_num(errors, nan=np.inf).min(initial=np.inf)), 2)


def _other_orders(search: Search, space: Space) -> list[str]:
    """The unusual orders of six labels under which nearly all of a sample is admissible."""
    sample, deformed = search.sample, search.reference.deformed
    found: dict[str, None] = {}
    halved = "2j" in space.choices["spins"] and not (search.given % 2).any()
    for given in [sample.given] * ("j" in space.choices["spins"]) + [sample.given // 2] * halved:
        closed = {
            triad: KINDS["r"].admissible(given[:, triad], sample.levels, deformed)
            for triad in permutations(range(6), 3)
        }
        for columns in permutations(range(6)):
            a, b, e, c, d, f = columns
            rows = closed[a, b, e] & closed[e, c, d] & closed[b, c, f] & closed[a, f, d]
            # Reading a tree backwards changes no more than the gauge.
            if a < c and len(rows) > 3 and rows.mean() > 0.95:
                found["".join(OURS[columns.index(n)] for n in range(6))] = None
    return [x for x in found if x not in space.choices["order"]][:24]
