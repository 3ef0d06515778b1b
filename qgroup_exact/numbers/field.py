"""The real cyclotomic field K = Q(theta), theta = 2cos(pi/N), that holds every q-number.

Elements are `fmpq_poly`s in theta, reduced by the minimal polynomial. They are shared
between numbers and caches, so nothing may change one in place.
"""

import math
from functools import cached_property
from itertools import count

from flint import arb, arb_poly, fmpq, fmpq_poly, fmpz_poly

from qgroup_exact.numbers.balls import integer_polynomial, round_correctly

ZERO = fmpq_poly([])
ONE = fmpq_poly([1])


class Field:
    """K for N = `order` = k + 2. Order 0 is the undeformed limit: theta = 2 and K = Q.

    `mixed` marks a field that was made to hold numbers of two levels, so that printing
    names the level of its brackets. Get instances from `field`, which keeps them unique.
    """

    def __init__(self, order: int, mixed: bool) -> None:
        self.order = order
        self.mixed = mixed
        self.modulus = fmpq_poly(fmpz_poly.cos_minpoly(2 * order) if order else [-2, 1])
        self.degree: int = self.modulus.degree()
        self.theta = fmpq_poly([0, 1]) % self.modulus
        # Each n for which theta -> 2cos(n pi/N) embeds K in the reals.
        self.embeddings = [n for n in range(1, order) if math.gcd(n, 2 * order) == 1] or [1]

    def __reduce__(self) -> tuple[object, ...]:
        return field, (self.order, self.mixed)

    @cached_property
    def _brackets(self) -> list[fmpq_poly]:
        values = [ZERO, ONE]
        while len(values) <= self.order // 2:
            values.append(self.multiply(self.theta, values[-1]) - values[-2])
        return values

    def bracket(self, n: int) -> fmpq_poly:
        """The q-number [n] = sin(n pi/N) / sin(pi/N), for any integer n."""
        if not self.order:
            return fmpq_poly([n])
        turns, n = divmod(n, self.order)
        value = self._brackets[min(n, self.order - n)]
        return -value if turns % 2 else value

    def multiply(self, x: fmpq_poly, y: fmpq_poly) -> fmpq_poly:
        return x * y % self.modulus

    def power(self, x: fmpq_poly, n: int) -> fmpq_poly:
        """x to a power n >= 0."""
        result = ONE
        for bit in f"{n:b}":
            result = self.multiply(result * result, x if bit == "1" else ONE)
        return result

    def invert(self, x: fmpq_poly) -> fmpq_poly:
        if x.is_zero():
            raise ZeroDivisionError("division by an exact zero")
        return x.xgcd(self.modulus)[1]

    def enclose(self, x: fmpq_poly, conjugate: int = 1) -> arb:
        """A ball around x at theta = 2cos(conjugate pi/N), at the current precision."""
        if x.degree() < 1:
            return arb(x[0])
        theta = 2 * arb.cos_pi_fmpq(fmpq(conjugate, self.order))
        return arb_poly(x.numer().coeffs())(theta) / x.denom()

    def conjugates(self, x: fmpq_poly) -> list[arb]:
        """Balls around x in each of the `embeddings`, at the current precision."""
        return [self.enclose(x, n) for n in self.embeddings]

    def guard_bits(self, x: fmpq_poly) -> int:
        """A first guess at the bits lost to cancellation in `enclose`."""
        return x.numer().height_bits() + x.degree() if x.degree() > 0 else 0

    def sign(self, x: fmpq_poly) -> int:
        if x.degree() < 1:
            return (x[0] > 0) - (x[0] < 0)
        return round_correctly(
            lambda: self.enclose(x), lambda end: 1 if end > 0 else -1, 64 + self.guard_bits(x)
        )

    def square_root(self, x: fmpq_poly) -> fmpq_poly | None:
        """The positive root of x > 0 if K contains it, else None. Both answers are proved.

        Multiply x by a square until the product y is integral and generates K, with minimal
        polynomial m. Then sqrt(y) is in K exactly if m(t^2) factors, and a factor
        A(t^2) + t B(t^2) has the root -A(y)/B(y). That lies in Z[theta], the ring of integers.
        """

        def product() -> arb_poly:
            return arb_poly.from_roots(self.conjugates(y))

        def interpolant() -> arb_poly:
            even, odd = (arb_poly(factor.coeffs()[n::2]) for n in (0, 1))
            values = [-even(value) / odd(value) for value in self.conjugates(y)]
            return arb_poly.interpolate(self.conjugates(self.theta), values)

        for shift in count(3):
            scale = (self.theta + shift if shift > 3 else ONE) * x.denom()
            y = self.multiply(x, scale * scale)
            m = integer_polynomial(product)
            if m.gcd(m.derivative()).degree() == 0:
                break
        factor = m.inflate(2).factor()[1][0][0]
        if factor.degree() > self.degree:
            return None
        root = self.multiply(fmpq_poly(integer_polynomial(interpolant)), self.invert(scale))
        if self.multiply(root, root) != x:
            raise ArithmeticError(f"FLINT's factors gave no square root of {x}; please report it")
        return root * self.sign(root)

    def embed(self, x: fmpq_poly, source: "Field") -> fmpq_poly:
        """The element x of the subfield `source`, as an element of this field."""
        if x.degree() < 1:
            return x
        return self.conjugate(x, self.order // source.order)

    def conjugate(self, x: fmpq_poly, n: int) -> fmpq_poly:
        """The polynomial x at 2cos(n pi/N): an automorphism, if n is prime to 2N."""
        theta, value = self.bracket(n + 1) - self.bracket(n - 1), ZERO
        for coefficient in reversed(x.coeffs()):
            value = self.multiply(value, theta) + coefficient
        return value


_FIELDS: dict[tuple[int, bool], Field] = {}


def field(order: int, mixed: bool = False) -> Field:
    """The one `Field` of this order."""
    key = order, mixed
    return _FIELDS.get(key) or _FIELDS.setdefault(key, Field(order, mixed))


RATIONALS = field(0)
