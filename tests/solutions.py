"""Solutions of the pentagon and hexagon in floats, sharing no code with the package.

Spins are doubled, and q^(1/2) = exp(i pi m/(k+2)).
"""

import cmath
import math
from functools import cache
from itertools import product


def racah(bracket, a, b, e, c, d, f, last=math.inf):
    """[a b e; c d f] from q-numbers, with one square root for each vertex."""
    factorial = cache(lambda n: factorial(n - 1) * bracket(n) if n else 1)

    def triangle(x, y, z):
        half = (x + y + z) // 2
        return math.prod(factorial(half - n) for n in (x, y, z)) / factorial(half + 1)

    def vertex(x, y, z):
        return cmath.sqrt(triangle(x, y, z) * bracket(z + 1)) if x and y else 1

    low = [sum(x) // 2 for x in ((a, b, e), (e, c, d), (b, c, f), (a, f, d))]
    high = [(a + b + c + d) // 2, (a + c + e + f) // 2, (b + d + e + f) // 2]
    total = sum(
        (-1) ** z * factorial(z + 1) / math.prod(factorial(abs(z - n)) for n in low + high)
        for z in range(max(low), min(*high, last) + 1)
    )
    rational = (-1) ** high[0] * bracket(f + 1) * triangle(b, c, f) * triangle(a, f, d) * total
    return rational * vertex(a, b, e) * vertex(e, c, d) / (vertex(b, c, f) * vertex(a, f, d))


def fuses(k, *triad):
    return sum(triad) % 2 == 0 and 2 * max(triad) <= sum(triad) <= 2 * k


def f_symbol(k, m, a, b, e, c, d, f):
    if not all(fuses(k, *x) for x in ((a, b, e), (e, c, d), (b, c, f), (a, f, d))):
        return 0
    angle = math.pi * m / (k + 2)
    return racah(lambda n: math.sin(n * angle) / math.sin(angle), a, b, e, c, d, f, k)


def triads(k, whole=False):
    return [x for x in product(range(0, k + 1, 1 + whole), repeat=3) if fuses(k, *x)]


@cache
def f_table(k, m=1, whole=False):
    every = triads(k, whole)
    trees = [(a, b, e, c, d) for a, b, e in every for x, c, d in every if x == e]
    rows = [(*x, f) for x in trees for f in range(k + 1) if fuses(k, x[1], x[3], f)]
    rows = [x for x in rows if fuses(k, x[0], x[5], x[4])]
    return {x: _rounded(f_symbol(k, m, *x)) for x in rows}


def _rounded(value):
    return value if abs(value) > 1e-12 else 0j


def r_table(k, s=1, whole=False):
    """The braiding at q^(1/4) = exp(i pi s/(2k+4)), which fits F where m = +-s modulo 2k + 4."""
    return {
        (a, b, c): (-1) ** ((a + b - c) // 2)
        * cmath.exp(1j * math.pi * s * (c * (c + 2) - a * (a + 2) - b * (b + 2)) / (4 * k + 8))
        for a, b, c in triads(k, whole)
    }


def gauge(random, kind):
    """A random factor for each vertex, and 1 for those of the unit."""
    draw = {
        "none": lambda: 1,
        "signs": lambda: random.choice([1, -1]),
        "phases": lambda: cmath.exp(7j * random.random()),
        "any": lambda: cmath.exp(complex(random.uniform(-1, 1), 7 * random.random())),
    }[kind]
    return cache(lambda x, y, z: draw() if x and y else 1)


def factor(u, a, b, e, c, d, f):
    return u(a, b, e) * u(e, c, d) / (u(b, c, f) * u(a, f, d))


def gauged(table, u):
    return {
        x: value * (factor(u, *x) if len(x) == 6 else u(*x) / u(x[1], x[0], x[2]))
        for x, value in table.items()
    }


def lines(table, name=str, order="abcdef"):
    """Rows of labels, the real part and the imaginary part."""
    rows = []
    for labels, value in table.items():
        labels = [labels["abecdf".index(x)] for x in order] if len(labels) == 6 else labels
        rows.append([*map(name, labels), repr(complex(value).real), repr(complex(value).imag)])
    return rows


def write(path, rows):
    path.write_text("".join(" ".join(row) + "\n" for row in rows))
    return path
