"""The exact number type: a cyclotomic field, square roots over it, conversion and printing."""

from qgroup_exact.numbers.number import I, Number, sqrt

__all__ = ["I", "Number", "sqrt"]
