"""The ways in which a right table can differ from ours."""

import copy
import re
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from qgroup_exact.audit.entries import Array
from qgroup_exact.audit.kinds import FAMILIES, KINDS, OURS, RACAH, TREE, Kind, split
from qgroup_exact.recoupling import definition


class Convention(NamedTuple):
    """How to read a table. Each field is also an option of `audit`, which pins it."""

    symbol: str = "f"
    spins: str = "j"
    order: str = OURS  # which label each column or argument is, from left to right
    transposed: bool = False  # whether e and f are exchanged, or in an R-symbol a and b
    signed: bool = False  # whether there is a factor `Kind.sign` beyond the usual

    @property
    def kind(self) -> Kind:
        return KINDS[self.symbol]


def _columns(convention: Convention) -> list[int]:
    """The column that holds each of our labels."""
    names = convention.kind.names
    if convention.transposed:
        names = list("abfcde" if convention.kind.tetrahedral else "bac")
    return list(map(split(convention.order).index, names))


def to_ours(convention: Convention, given: Array) -> Array:
    """Doubled labels in our order, from twice the numbers that were given."""
    return given[:, _columns(convention)] // (2 if convention.spins == "2j" else 1)


def to_given(convention: Convention, labels: Array) -> Array:
    """The inverse of `to_ours`."""
    return labels[:, np.argsort(_columns(convention))] * (2 if convention.spins == "2j" else 1)


def negated(convention: Convention, labels: Array) -> Array:
    """The rows in which the extra sign is -1. For six spins, F and 6j differ by the same."""
    if not convention.signed:
        return np.zeros(len(labels), bool)
    if convention.kind.tetrahedral:
        return (definition.f_symbol(*labels.T).sign - definition.six_j(*labels.T).sign) % 2 == 1
    a, b, c = labels.T[convention.kind.spins]
    return (a + b + (c if convention.symbol == "3j" else -c)) // 2 % 2 == 1


def departures(convention: Convention, plain: Convention) -> list[str]:
    """The names of the fields in which a convention is not the plain one."""
    return [name for name, x, y in zip(plain._fields, convention, plain, strict=True) if x != y]


def describe(convention: Convention, plain: Convention) -> list[str]:
    """Each departure in words, with the flag that pins it."""
    symbol, _, order, transposed, signed = convention
    racah = (symbol, order, transposed, signed) == ("6j", RACAH, False, True)
    usual = {TREE: ", as in F^{abc}_{d;ef}", RACAH: ", as in Racah's W(abcd;ef)"}.get(order, "")
    pair = "e and f" if convention.kind.tetrahedral else "a and b"
    words = {
        "symbol": f"{convention.kind.title} in place of {plain.kind.title} (--symbol {symbol})",
        "spins": "the labels are 2j (--spins 2j)",
        "order": f"the labels come in the order {', '.join(split(order))}{usual} (--order {order})",
        "transposed": f"transposed: {pair} are exchanged (--transposed)",
        "signed": f"an extra sign {convention.kind.sign}{', which makes it W' * racah} (--signed)",
    }
    return [words[name] for name in departures(convention, plain)]


def _order(pin: object) -> str:
    """An order as the user wrote it, in the form that `Kind.orders` have."""
    text = str(pin).lower()
    names = [x + "3" * (len(x) == 1) for x in re.findall(r"[jm][123]?", text)]
    order = ",".join(names) if "m" in text else re.sub(r"[\s,]", "", text)
    if not any(sorted(split(order)) == sorted(kind.names) for kind in KINDS.values()):
        raise ValueError(
            f"the order {text!r} must have each of a to f once, as {TREE}; or a to c for R, "
            f"a to i for 9j, or each of {KINDS['cg'].orders[0]}"
        )
    return order


def families(pins: dict[str, Any]) -> list[tuple[str, ...]]:
    """The families of symbols that the pins leave open."""
    symbol, order = pins.get("symbol"), pins.get("order")
    if symbol is not None and symbol not in KINDS:
        raise ValueError(f"symbol = {symbol!r} is not a convention; use one of {', '.join(KINDS)}")
    found = [family for family in FAMILIES if symbol is None or symbol in family]
    if order is not None:
        names = sorted(split(_order(order)))
        if not (found := [family for family in found if sorted(KINDS[family[0]].names) == names]):
            kind = KINDS[str(symbol)]
            raise ValueError(f"{kind.title} have no order {order}; write it like {kind.orders[0]}")
    return found


class Space:
    """The conventions of a family that the pins leave open. A `header` names the columns."""

    def __init__(
        self, pins: dict[str, Any], family: Sequence[str] | None = None, header: str | None = None
    ) -> None:
        family = family or families(pins)[0]
        kind = KINDS[pins.get("symbol") or family[0]]
        orders = [header] if header else list(kind.orders)
        if header and kind.tetrahedral:
            # The letters may have been meant by position: as F^{abc}_{d;ef}, as {a b c; d e f}
            # or as W(abcd;ef).
            meant = (OURS, TREE), (TREE, OURS), (TREE, RACAH)
            orders += [header.translate(str.maketrans(*pair)) for pair in meant]
        elif not header:
            orders += [order for symbol in family for order in KINDS[symbol].orders]
        self.choices: dict[str, list[Any]] = {
            "symbol": list(family),
            "spins": ["j", "2j"],
            "order": list(dict.fromkeys(orders)),
            "transposed": [False, True][: 1 + (kind.tetrahedral or "r" in family)],
            "signed": [False, True][: 1 + bool(kind.sign)],
        }
        self.pinned = {name for name, pin in pins.items() if pin is not None}
        for name in self.pinned:
            if name != "order" and pins[name] not in self.choices[name]:
                allowed = " or ".join(map(repr, self.choices[name]))
                raise ValueError(f"{name} = {pins[name]!r} is not a convention here; use {allowed}")
            self.choices[name] = [_order(pins[name]) if name == "order" else pins[name]]
        self.plain = Convention(*(choices[0] for choices in self.choices.values()))

    def __iter__(self) -> Iterator[Convention]:
        """Every open convention, from the plainest on."""
        every = [Convention(*x) for x in product(*self.choices.values())]
        return iter(sorted(every, key=lambda each: len(departures(each, self.plain))))

    def within(self, **choices: list[Any]) -> "Space":
        """The same space with other choices for some fields, and the same plain convention."""
        space = copy.copy(self)
        space.choices = self.choices | choices
        return space
