"""The ways in which a right table can differ from ours."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from qgroup_exact.audit.entries import Array

OURS = "abecdf"  # also the order of {j1 j2 j3; j4 j5 j6}
TREE = "abcdef"  # F^{abc}_{d;ef}


class Convention(NamedTuple):
    """How to read a table. Each field is also an option of `audit`, which pins it."""

    symbol: str = "f"
    spins: str = "j"
    order: str = OURS  # which label each of the six columns or arguments is, from left to right
    transposed: bool = False
    signed: bool = False  # whether there is a factor (-1)^(a+b+c+d) beyond the usual


def _columns(convention: Convention) -> list[int]:
    """The column that holds each of a, b, e, c, d, f."""
    return [convention.order.index(x) for x in ("abfcde" if convention.transposed else OURS)]


def to_ours(convention: Convention, given: Array) -> Array:
    """Doubled spins a, b, e, c, d, f, from twice the numbers that were given."""
    return given[:, _columns(convention)] // (2 if convention.spins == "2j" else 1)


def to_given(convention: Convention, labels: Array) -> Array:
    """The inverse of `to_ours`."""
    return labels[:, np.argsort(_columns(convention))] * (2 if convention.spins == "2j" else 1)


def departures(convention: Convention, plain: Convention) -> list[str]:
    """The names of the fields in which a convention is not the plain one."""
    return [name for name, x, y in zip(plain._fields, convention, plain, strict=True) if x != y]


def describe(convention: Convention, name: str) -> str:
    """One departure in words, and the flag that pins it."""
    order = convention.order
    return {
        "symbol": "6j symbols in place of F-symbols (--symbol 6j)",
        "spins": "the labels are 2j (--spins 2j)",
        "order": f"the labels come in the order {', '.join(order)}"
        f"{', as in F^{abc}_{d;ef}' * (order == TREE)} (--order {order})",
        "transposed": "transposed: e and f are exchanged (--transposed)",
        "signed": "an extra sign (-1)^(a+b+c+d) (--signed)",
    }[name]


class Space:
    """The conventions that the pinned fields leave open. `header` names the columns, if any do."""

    def __init__(self, pins: dict[str, object], header: str | None = None) -> None:
        orders = [header or OURS]
        # The letters may have been meant by position: as F^{abc}_{d;ef}, or as {a b c; d e f}.
        orders.append(orders[0].translate(str.maketrans(OURS, TREE)))
        if header:
            orders.append(header.translate(str.maketrans(TREE, OURS)))
        self.choices: dict[str, list[object]] = {
            "symbol": ["f", "6j"],
            "spins": ["j", "2j"],
            "order": list(orders),
            "transposed": [False, True],
            "signed": [False, True],
        }
        for name, pin in pins.items():
            if pin is None:
                continue
            if name == "order":
                pin = str(pin).lower().replace(",", "").replace(" ", "")
                if sorted(pin) != sorted(OURS):
                    raise ValueError(f"the order {pin!r} must have each of a to f once, as {TREE}")
            elif pin not in self.choices[name]:
                allowed = " or ".join(map(repr, self.choices[name]))
                raise ValueError(f"{name} = {pin!r} is not a convention; use {allowed}")
            self.choices[name] = [pin]
        self.plain = next(iter(self))

    def __iter__(self) -> Iterator[Convention]:
        """Every open convention, from the plainest on."""
        every = [Convention(*x) for x in product(*self.choices.values())]  # type: ignore[arg-type]
        return iter(sorted(every, key=lambda each: len(departures(each, every[0]))))
