"""`SU2q`: the symbols as formulas for every q."""

from fractions import Fraction
from functools import lru_cache, partialmethod
from typing import ClassVar

from qgroup_exact.recoupling import definition
from qgroup_exact.recoupling.generic import ratios, surds
from qgroup_exact.recoupling.generic.formula import QFormula
from qgroup_exact.recoupling.generic.ratios import Ratio
from qgroup_exact.recoupling.kernel import TRIADS, Labels, Rules, triads
from qgroup_exact.recoupling.symbols import Symbols


def _rational(x: Ratio) -> QFormula:
    return QFormula(surds.rational(x))


@lru_cache(maxsize=1 << 10)
def _evaluated(name: str, labels: Labels) -> QFormula:
    terms = surds.Generic().value(getattr(definition, name)(*labels))
    return QFormula(
        terms, frozenset(triads(name, labels) if name in TRIADS else ()), (name, labels)
    )


class _Kernel(Rules):
    """What `Symbols` asks of a kernel, with the fusion rules of SU(2)."""

    k, deformed = None, True
    zero = QFormula({})

    def phase(self, n: int) -> QFormula:
        atoms = frozenset([surds.IMAGINARY] * (n % 2))
        return QFormula({atoms: ratios.constant(1 if n % 4 < 2 else -1)})

    def q_power(self, x: Fraction) -> QFormula:
        return _rational(ratios.q_power(x))

    def bracket(self, n: int) -> QFormula:
        return _rational(ratios.bracket(n))

    def half_bracket(self, n: int) -> QFormula:
        quarters = self.q_power(Fraction(1, 4)) + self.q_power(Fraction(-1, 4))
        return (self.bracket(n) + self.bracket(n + 1)) / quarters

    def factorial(self, n: int) -> QFormula:
        return _rational(surds.Generic().factorials([(n, 1)]))

    def binomial(self, n: int, m: int) -> QFormula:
        return _evaluated("q_binomial", (n, m)) if 0 <= m <= n else self.zero

    def triangle(self, *triad: int) -> QFormula:
        value = surds.Generic().factorials(definition.triangle(*triad))
        return QFormula(surds.rational(value), frozenset([triad]))

    def twist(self, a: int) -> QFormula:
        return _evaluated("twist", (a,))

    def symbol(self, name: str, labels: Labels) -> QFormula:
        return _evaluated(name, labels) if self.nonzero(name, labels) else self.zero

    def _named(self, name: str, *labels: int) -> QFormula:
        return self.symbol(name, labels)

    six_j = partialmethod(_named, "six_j")
    f = partialmethod(_named, "f_symbol")
    r = partialmethod(_named, "r_symbol")


class SU2q(Symbols[QFormula]):
    """The quantum group at generic q: each symbol is a `QFormula`, which holds for every q.

    >>> g = SU2q()
    >>> g.clebsch_gordan("1/2", "1/2", "1/2", "-1/2", 1, 0), g.q_number(2) ** 2 - 1
    (q^(-1/4)/sqrt([2]), [3])
    """

    _kernel = _Kernel()
    _limits: ClassVar = {"six_j": 50, "three_j": 50, "nine_j": 15, "q_binomial": 400}

    def __repr__(self) -> str:
        return "SU2q()"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SU2q) or NotImplemented

    def __hash__(self) -> int:
        return hash(SU2q)
