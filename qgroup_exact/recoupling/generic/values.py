"""The value of a sum of roots over the rational functions of q: at a root of unity, or at any q.

q^x is exp(x log q), with the principal logarithm. Each [n] has its own principal root.
"""

import numbers
import re
from collections import defaultdict
from fractions import Fraction
from math import isfinite, prod

from flint import acb, acb_poly, arb, fmpq, fmpz_poly

from qgroup_exact.numbers.balls import precision
from qgroup_exact.numbers.number import Number, ball, exact_fraction, sqrt
from qgroup_exact.recoupling.generic import ratios
from qgroup_exact.recoupling.generic.surds import IMAGINARY, Terms
from qgroup_exact.recoupling.kernel import Kernel

Point = tuple[Fraction, Fraction]  # the real and imaginary parts of q

MAX_BITS = 1 << 17
# The level and direction of each root of unity with rational parts.
_ROOTS_OF_UNITY: dict[object, tuple[int | None, int]] = {
    (1, 0): (None, 1),
    (-1, 0): (0, 1),
    (0, 1): (2, 1),
    (0, -1): (2, -1),
}
_REAL = r"(?:\d{1,60}/0*[1-9]\d{0,59}|(?:\d{1,60}\.?\d{0,60}|\.\d{1,60})(?:e[+-]?\d{1,3})?)"
_TEXT = re.compile(rf"([+-]?{_REAL})??(?:(^[+-]?|[+-])({_REAL})?[ij])?", re.ASCII | re.IGNORECASE)


class Pole(ArithmeticError):
    """The formula has no value there."""


def point(q: object) -> Point:
    """The exact value of a number, or of text such as "0.64", "16/25" or "0.3+0.4i"."""
    remedy = "use a real or complex number, such as 0.64 or 0.3+0.4j"
    parts: tuple[object, object] | None = None
    if isinstance(q, str):
        if q.strip() and (match := _TEXT.fullmatch(q.strip())):
            parts = match[1] or 0, 0 if match[2] is None else match[2] + (match[3] or "1")
    elif isinstance(q, bool) or not (isinstance(q, numbers.Number | Number) or _complex(q)):
        raise TypeError(f"q = {q!r} is a {type(q).__name__}, not a number; {remedy}")
    elif (exact := exact_fraction(q)) is not None:
        parts = exact, 0
    elif isfinite((z := complex(q)).real) and isfinite(z.imag):  # type: ignore[call-overload]
        parts = z.real, z.imag
    if parts is None:
        raise ValueError(f"q = {q!r} is not a finite number; {remedy}")
    real, imaginary = map(Fraction, parts)  # type: ignore[arg-type]
    if not (real or imaginary):
        raise ValueError(f"q = {q!r} has no inverse, which the q-numbers need; {remedy}")
    return real, imaginary


def level_of(q: Point) -> int | None:
    """The level whose q, or 1/q, this is."""
    return _ROOTS_OF_UNITY.get(q, (None, 1))[0]


def _complex(q: object) -> bool:
    return hasattr(q, "__complex__") and getattr(q, "is_number", True) and not hasattr(q, "__len__")


def _on_circle(x: fmpz_poly, steps: int, kernel: Kernel, direction: int) -> Number:
    if not (period := kernel.field.order * steps):
        return kernel.one * int(x(1))
    folded: dict[int, int] = defaultdict(int)
    for n, c in enumerate(x.coeffs()):
        folded[n % period] += int(c)
    terms = (kernel.q_power(Fraction(direction * n, steps)) * c for n, c in folded.items() if c)
    return sum(terms, kernel.zero)


def at_level(terms: Terms, kernel: Kernel, direction: int = 1) -> Number:
    """The limit along the unit circle, from the side of q = 1, at the kernel's q^`direction`."""
    total, order = kernel.zero, kernel.field.order
    for atoms, x in terms.items():
        # [aN] vanishes at the level N - 2, and [aN]/[N] tends to (-1)^(a-1) a.
        turns = {n: n // order for n in atoms if order and n > 0 and n % order == 0}
        if len(turns) > 1:
            x *= ratios.brackets({order: len(turns) // 2})
        top, bottom = (_on_circle(p, x.steps, kernel, direction) for p in (x.top, x.bottom))
        if not bottom:
            raise Pole
        if len(turns) % 2 == 0:
            squares = [kernel.one * (a if a % 2 else -a) for a in turns.values()]
            squares += [kernel.bracket(n) for n in atoms if n > 0 and n not in turns]
            squares += [kernel.one * (n if n == IMAGINARY else -n) for n in atoms if n < 0]
            value = top * kernel.q_power(direction * x.shift) / bottom
            total += prod(map(sqrt, squares), start=value)
    return total


def _enclose(terms: Terms, q: Point) -> acb:
    z = acb(*(arb(fmpq(*part.as_integer_ratio())) for part in q))
    root = z.sqrt()

    def power(x: Fraction) -> acb:
        """Whole powers of the root keep a part that is exactly zero so."""
        if x.denominator < 3 and abs(x) < 1 << 30:
            return z ** (x.numerator // x.denominator) * (root if x.denominator == 2 else 1)
        return (z.log() * fmpq(*x.as_integer_ratio())).exp()

    def value(x: ratios.Ratio) -> acb:
        t = power(Fraction(1, x.steps))
        return power(x.shift) * acb_poly(x.top)(t) / acb_poly(x.bottom)(t)

    total = acb(0)
    for atoms, x in terms.items():
        squares = (value(ratios.bracket(n)) if n > 0 else acb(n if n == -1 else -n) for n in atoms)
        total += prod((square.sqrt() for square in squares), start=value(x))
    return total


def at_point(terms: Terms, q: Point, accuracy: int, negligible: int) -> acb:
    """A ball whose parts each have `accuracy` bits, or are within 2^-`negligible` of zero."""
    exact = None
    if q in _ROOTS_OF_UNITY:
        k, direction = _ROOTS_OF_UNITY[q]
        exact = at_level(terms, Kernel(k, deformed=k is not None), direction)
    bits, tiny = accuracy + 64, arb(2) ** -negligible
    while bits < MAX_BITS + 4 * accuracy:
        with precision(bits):
            value = _enclose(terms, q) if exact is None else ball(exact)
            narrow = (
                x.rel_accuracy_bits() >= accuracy or (x.contains(0) and x.rad() < tiny)
                for x in (value.real, value.imag)
            )
            if value.is_finite() and all(narrow):
                return value
        bits *= 2
    raise Pole
