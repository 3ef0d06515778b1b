"""Values written as formulas, such as sqrt(3)/6, zeta32^12, Exp[2 I Pi/5] or -sqrt([3])/[2].

The text is parsed and never run: only arithmetic and the names listed here are understood.
"""

import ast
import operator
import re
import warnings
from collections.abc import Callable
from typing import Any

from flint import acb, arb, fmpq, fmpz_poly

from qgroup_exact.audit.entries import Value
from qgroup_exact.numbers.balls import precision
from qgroup_exact.recoupling.balls import factorials

_BITS = 1024
_MAX_DEGREE = 64
_BRACKET = re.compile(r"(?<![a-z])\[([1-9]\d{0,3})\](!?)")
_SIDE_BY_SIDE = re.compile(r"(?<=[\w)]) +(?=[\w(])|(?<=\))(?=[\w(])|\b\d+\.?\d*(?=[(a-df-z])")
_SPELLINGS = {"^": "**", "//": "/", "π": "pi", "φ": "phi", "ϕ": "phi", "ζ": "zeta", "×": "*"}
_SPELLINGS |= {"#1": "x", "#": "x", "&": "", "[": "(", "]": ")"}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_FUNCTIONS: dict[tuple[str, int], Callable[..., acb]] = {
    **{
        (name, 1): getattr(acb, name) for name in ("sqrt", "exp", "sin", "cos", "tan", "sec", "csc")
    },
    ("e", 1): lambda n: (2 / n).exp_pi_i(),  # GAP's root of unity
    ("complex", 2): lambda x, y: x + y * acb(0, 1),
    ("rational", 2): operator.truediv,
}


def _polynomial(node: Any) -> fmpz_poly:
    match node:
        case ast.Constant(int(number)):
            result = fmpz_poly([number])
        case ast.Name("x"):
            result = fmpz_poly([0, 1])
        case ast.BinOp(ast.Name("x"), ast.Pow(), ast.Constant(int(n))) if n <= _MAX_DEGREE:
            result = fmpz_poly([0] * n + [1])
        case ast.BinOp(left, ast.Add() | ast.Sub() | ast.Mult() as sign, right):
            result = _OPERATORS[type(sign)](_polynomial(left), _polynomial(right))
        case ast.UnaryOp(ast.USub(), operand):
            result = -_polynomial(operand)
        case _:
            raise SyntaxError
    if result.degree() > _MAX_DEGREE or result.height_bits() > 200:
        raise SyntaxError
    return result


def _root(polynomial: fmpz_poly, n: int) -> acb:
    """Mathematica's Root: the real roots come first, and then the others by their real parts."""

    def place(root: acb) -> tuple[bool, float, float, float]:
        z = complex(root)
        return z.imag != 0, round(z.real, 12), round(abs(z.imag), 12), z.imag

    found: Any = polynomial.complex_roots()
    roots = sorted((x for x, times in found for _ in range(times)), key=place)
    if not 0 < n <= len(roots):
        raise SyntaxError
    return roots[n - 1]


def _ball(node: Any, order: int) -> acb:
    match node:
        case ast.Constant(int(number)) if not isinstance(number, bool):
            return acb(number)
        case ast.Constant(float(number)):
            return acb(repr(number))
        case ast.Name("i" | "im" | "j"):
            return acb(0, 1)
        case ast.Name("pi"):
            return acb.pi()
        case ast.Name("LOG_Q"):
            return acb(0, 2) * acb.pi() / order if order else acb(0)
        case ast.Name("e"):
            return acb(1).exp()
        case ast.Name("phi" | "goldenratio" | "golden_ratio"):
            return acb((1 + arb(5).sqrt()) / 2)
        case ast.Name(name) if unity := re.fullmatch(r"zeta_?([1-9]\d{0,5})", name):
            return acb(fmpq(2, int(unity[1]))).exp_pi_i()
        case ast.Call(ast.Name("Q" | "Q_FACTORIAL" as name), [ast.Constant(int(n))]):
            table = factorials(order, _BITS)(n)
            return acb(table[n] / table[n - 1] if name == "Q" else table[n])
        case ast.Call(ast.Name("root"), [polynomial, ast.Constant(int(n)), *_], []):
            return _root(_polynomial(polynomial), n)
        case ast.Call(ast.Name(name), inside, []) if (name, len(inside)) in _FUNCTIONS:
            return _FUNCTIONS[name, len(inside)](*(_tidy(_ball(x, order)) for x in inside))
        case ast.BinOp(base, ast.Pow(), exponent) if abs(power := _ball(exponent, order)) < 1e5:
            return _tidy(_ball(base, order)) ** power
        case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_ball(left, order), _ball(right, order))
        case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_ball(operand, order))
    raise SyntaxError


def _tidy(ball: acb) -> acb:
    """Drop a part that is lost in its own error, so that a real number is off no branch cut."""
    if not ball.is_finite():
        return ball
    return acb(*(0 if x.contains(0) and x.rad() < 1e-200 else x for x in (ball.real, ball.imag)))


def _source(text: str) -> tuple[str, int]:
    """The formula in Python's syntax, and how many q-numbers it has."""
    source = re.sub(r"`+[\d.]*", "", text.lower()).replace("*^", "e")
    source = re.sub(r"√ *([\w.]+)", r" sqrt(\1)", source).replace("√", " sqrt")
    source, brackets = _BRACKET.subn(lambda x: f"Q{'_FACTORIAL' * len(x[2])}({x[1]})", source)
    source = re.sub(r"\bq\b", "exp(LOG_Q)", source)
    for spelling, plain in _SPELLINGS.items():
        source = source.replace(spelling, plain)
    if re.search(r"[\d.] +[\d.]", source):
        raise SyntaxError  # Two numbers side by side are more likely two cells than a product.
    return _SIDE_BY_SIDE.sub(lambda x: x[0].strip() + "*", source.strip()), brackets


def evaluate(text: str, order: int) -> Value | None:
    """The value of a formula at `order` k + 2, or 0 if undeformed. None if it is no formula."""
    # A lone (5) is a negative number to an accountant, and a formula to everybody else.
    if re.fullmatch(r"\([\d.]+\)|.*\\.*", text):
        return None
    try:
        source, brackets = _source(text)
        with precision(_BITS), warnings.catch_warnings(action="ignore"):
            ball = _tidy(_ball(ast.parse(source, mode="eval").body, order))
            middle = complex(ball)
            low = float(ball.real - middle.real)
    except (SyntaxError, ValueError, ArithmeticError, RecursionError, MemoryError):
        return None
    return Value(
        middle.real, middle.imag, low, formula=text if brackets or "LOG_Q" in source else ""
    )
