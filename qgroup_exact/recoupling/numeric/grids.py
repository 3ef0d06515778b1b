"""Users' arrays: validate them, broadcast them and evaluate them in blocks."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qgroup_exact._arrays import Floats, Integers
from qgroup_exact._progress import progress
from qgroup_exact.recoupling import census, definition
from qgroup_exact.recoupling.kernel import Kernel
from qgroup_exact.recoupling.numeric import arrays, labels, scalars

Reader = Callable[[Any], int]  # validates one argument, and doubles it

MAX_VALUES = 10**9  # in one array of results
MAX_TABLE = 40_000_000  # rows of `table`, at 56 bytes each
BLOCK = 1 << 17
_HUGE = 1 << 20  # Every larger spin or projection is forbidden alike.


def _array(value: Any) -> NDArray[Any]:
    """A list keeps its items as they are, as NumPy would turn True into 1 and round large ints."""
    if hasattr(value, "mask") and np.ma.is_masked(value):
        raise ValueError("an array has masked entries; fill them or leave them out")
    if not isinstance(value, list | tuple):
        return np.asarray(value)
    items = np.array(value, object)
    kinds = set(map(type, items.flat))
    if any(issubclass(kind, list | tuple | np.ndarray) for kind in kinds):
        raise ValueError("a nested list has rows of different lengths; make it rectangular")
    plain = kinds <= {int, float} and all(abs(x) < _HUGE for x in items.flat)
    return items.astype(np.float64 if float in kinds else np.int64) if plain else items


def _read(read: Callable[..., Any], items: Sequence[Any], shape: tuple[int, ...], at: int) -> Any:
    """`read(*items)`, whose error also says where in the array the items are."""
    try:
        return read(*items)
    except (TypeError, ValueError) as error:
        index = ", ".join(map(str, np.unravel_index(at, shape))) if shape else ""
        raise type(error)(f"at index [{index}], {error}" if index else str(error)) from None


def _shape(given: Sequence[NDArray[Any]]) -> tuple[int, ...]:
    try:
        shape = np.broadcast_shapes(*(x.shape for x in given))
    except ValueError:
        shapes = ", ".join(str(x.shape) for x in given)
        raise ValueError(
            f"the shapes {shapes} do not broadcast; give arrays of one shape, or axes of length 1"
        ) from None
    if math.prod(shape) > MAX_VALUES:
        raise ValueError(
            f"the shape {shape} has {math.prod(shape):,} values, past the limit of "
            f"{MAX_VALUES:,} for one call; pass the arrays in parts"
        )
    return shape


def each(function: Callable[..., Any], arguments: Sequence[Any], dtype: Any) -> NDArray[Any]:
    """A function of scalars on broadcast arrays, called once for each distinct row."""
    given = [_array(x) for x in arguments]
    shape, known = _shape(given), dict[Any, Any]()
    rows = zip(*(np.broadcast_to(x, shape).ravel().tolist() for x in given), strict=True)

    def value(at: int, row: tuple[Any, ...]) -> Any:
        key = *map(type, row), *(x if x.__hash__ else id(x) for x in row)
        if key not in known:
            known[key] = _read(function, row, shape, at)
        return known[key]

    numbered = enumerate(progress(rows, "floats", math.prod(shape)))
    return np.array([value(*item) for item in numbered], dtype).reshape(shape)


def _doubled(given: NDArray[Any], read: Reader) -> NDArray[Any]:
    """`read` of each entry. It must accept the multiples of 1/2 in an interval, and no others."""
    if given.dtype.kind not in "iuf" or given.dtype.itemsize > 8 or not given.size:
        return each(lambda x: max(-_HUGE, min(read(x), _HUGE)), [given], np.int32)
    twice = 2 * np.clip(given.astype(np.float64, copy=False), -(2.0**60), 2.0**60)
    for at in (twice == np.rint(twice)).argmin(), given.argmin(), given.argmax():
        _read(read, [given.flat[at].item()], given.shape, int(at))
    return np.clip(twice, -_HUGE, _HUGE).astype(np.int32)


def _blocks(given: Sequence[NDArray[Any]]) -> Iterator[list[Integers]]:
    """The columns of broadcast arrays, a block at a time, so that the whole is never laid out."""
    flags: Any = ["external_loop", "buffered", "zerosize_ok"]
    types = [np.int64] * len(given)
    for block in np.nditer(given, flags, op_dtypes=types, order="C", buffersize=BLOCK):
        yield list(block) if len(given) > 1 else [np.asarray(block)]


def _type(kernel: Kernel, name: str, count: int) -> Any:
    if name == "f_symbol" and not all(x.is_real() for x in kernel.altered.values()):
        return np.complex128
    symbol = scalars.function(name)(*[np.zeros(0, np.int64)] * count)
    return np.complex128 if scalars.is_complex(kernel.field.order, symbol) else np.float64


def admissible_values(kernel: Kernel, name: str, columns: Sequence[Integers]) -> NDArray[Any]:
    """The symbol `name` on admissible rows, with the group's altered values."""
    values = arrays.evaluate(kernel.field.order, scalars.function(name), columns).high
    if name == "f_symbol" and kernel.altered:
        values = values.astype(_type(kernel, name, len(columns)))
        for row, number in kernel.altered.items():
            same = [column == n for column, n in zip(columns, row, strict=True)]
            values[np.logical_and.reduce(same)] = scalars.of_number(number)
    return values


def symbol(kernel: Kernel, name: str, arguments: Sequence[Any], readers: Sequence[Reader]) -> Any:
    """The symbol `name` on users' arrays, which is zero where the rules forbid it."""
    given = [_array(x) for x in arguments]
    shape = _shape(given)
    given = [_doubled(x, read) for x, read in zip(given, readers, strict=True)]
    values, start = np.zeros(math.prod(shape), _type(kernel, name, len(given))), 0
    for columns in progress(_blocks(given), "floats", len(values), lambda x: len(x[0])):
        allowed = labels.nonzero(kernel, name, columns)
        part, start = values[start : start + len(allowed)], start + len(allowed)
        if allowed.all():
            part[:] = admissible_values(kernel, name, columns)
        elif len(rows := np.flatnonzero(allowed)):
            part[rows] = admissible_values(kernel, name, [x.take(rows) for x in columns])
    return values.reshape(shape)


def admissible(kernel: Kernel, arguments: Sequence[Any], read: Reader) -> NDArray[np.bool_]:
    _shape(given := [_array(x) for x in arguments])
    return labels.admissible(kernel, *(_doubled(x, read).astype(np.int64) for x in given))


def count(kernel: Kernel) -> int | None:
    """The number of F-symbols, if it is quickly found."""
    k = kernel.levels()[-1]
    return census.count(k, kernel.deformed, k)


def blocks(kernel: Kernel, rows: int) -> Iterator[tuple[Floats, NDArray[Any]]]:
    """Every admissible F-symbol in order, as spins and values, at most `rows` at a time."""
    listed = labels.symbols(kernel, min(rows, MAX_TABLE))
    for columns in progress(listed, "F-symbols", count(kernel), lambda x: len(x[0])):
        spins = np.multiply(np.array(columns).T, 0.5, order="C")
        values = admissible_values(kernel, "f_symbol", columns)
        for start in range(0, len(values), rows):
            yield spins[start : start + rows], values[start : start + rows]


def table(kernel: Kernel) -> tuple[Floats, NDArray[Any]]:
    """All the `blocks` together."""
    if (size := count(kernel)) is None or size > MAX_TABLE:
        raise ValueError(
            f"k = {kernel.k} has {f'{size:,}' if size else 'too many'} F-symbols, past the limit "
            f"of {MAX_TABLE:,} for one array; take them in parts from f_symbol_blocks()"
        )
    spins, values = np.empty((size, 6)), np.empty(size, _type(kernel, "f_symbol", 6))
    start = 0
    for block in blocks(kernel, BLOCK):
        part = slice(start, start := start + len(block[1]))
        spins[part], values[part] = block
    if start != size:
        raise ArithmeticError(f"{start} F-symbols were listed, not {size}; please report it")
    return spins, values


def f_matrix(kernel: Kernel, a: int, b: int, c: int, d: int) -> tuple[Floats, Floats, Any]:
    channels = kernel.channels(a, b, c, d), kernel.channels(a, d, c, b)
    rows, columns = (np.array(x, np.float64) / 2 for x in channels)
    a, b, c, d = (min(n, _HUGE) for n in (a, b, c, d))
    spins = a / 2, b / 2, rows[:, None], c / 2, d / 2, columns
    return rows, columns, symbol(kernel, "f_symbol", spins, [lambda j: int(2 * j)] * 6)


def s_matrix(kernel: Kernel) -> Floats:
    """Its entries repeat with the period of the q-numbers."""
    spins, period = np.array(kernel.levels(), np.int64), 2 * kernel.field.order
    links = definition.hopf_link(spins[:, None], spins) % period
    return np.array([scalars.s_entry(kernel, n) for n in range(period)], np.float64)[links]
