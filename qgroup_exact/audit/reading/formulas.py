"""Values written as formulas, such as sqrt(3)/6 or -sqrt([3])/[2].

The text is parsed and never run: only arithmetic, square roots and q-numbers are understood.
"""

import ast
import operator
import re
from collections.abc import Callable
from typing import Any

from flint import acb

from qgroup_exact.audit.entries import Value
from qgroup_exact.numbers.balls import precision
from qgroup_exact.recoupling.balls import factorials

_BITS = 1024
_BRACKET = re.compile(r"(?<!sqrt)\[([1-9]\d{0,3})\](!?)")
_OPERATORS: dict[type, Callable[..., acb]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}


def _ball(node: Any, order: int) -> acb:
    match node:
        case ast.Constant(int(number)) if not isinstance(number, bool):
            return acb(number)
        case ast.Name("i" | "im"):
            return acb(0, 1)
        case ast.Call(ast.Name("sqrt"), [inside], []) | ast.Subscript(ast.Name("sqrt"), inside):
            return _ball(inside, order).sqrt()
        case ast.Call(ast.Name("Q" | "Q_FACTORIAL" as name), [ast.Constant(int(n))]):
            table = factorials(order, _BITS)(n)
            return acb(table[n] / table[n - 1] if name == "Q" else table[n])
        case ast.BinOp(base, ast.Pow(), exponent) if abs(power := _ball(exponent, order)) < 1000:
            return _ball(base, order) ** power
        case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_ball(left, order), _ball(right, order))
        case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_ball(operand, order))
    raise SyntaxError


def evaluate(text: str, order: int) -> Value | None:
    """The value of a formula at `order` k + 2, or 0 if undeformed. None if it is no formula."""
    # A lone (5) is a negative number to an accountant, and a formula to everybody else.
    if re.fullmatch(r"\(\d+\)|.*[#\\].*", text):
        return None
    source = text.lower().replace("^", "**").replace("//", "/")
    source, brackets = _BRACKET.subn(lambda x: f"Q{'_FACTORIAL' * len(x[2])}({x[1]})", source)
    try:
        with precision(_BITS):
            ball = _ball(ast.parse(source, mode="eval").body, order)
            middle = complex(ball)
            low = float(ball.real - middle.real)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None
    return Value(middle.real, middle.imag, low, formula=text if brackets else "")
