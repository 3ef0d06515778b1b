"""Tables in NumPy's files."""

import io
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from qgroup_exact.audit.entries import Array, Table
from qgroup_exact.audit.reading import cells, columns, layouts
from qgroup_exact.audit.reading.columns import MAX_ROWS
from qgroup_exact.audit.reading.layouts import USUAL

_MAX_ARRAYS = 64
_BLOCK = 1 << 14


def _arrays(data: bytes, limit: int) -> dict[str, Array]:
    try:
        stream = io.BytesIO(data)
        loaded = np.load(stream, allow_pickle=False)
        if isinstance(loaded, np.ndarray):
            if stream.read(1):
                raise ValueError("more data follow its first array")
            return {"": loaded}
        if sum(member.file_size for member in loaded.zip.infolist()) > limit:
            raise ValueError(f"it unpacks to more than {limit >> 20} MB")
        if len(loaded.files) > _MAX_ARRAYS:
            raise ValueError(f"it holds more than {_MAX_ARRAYS} arrays")
        arrays = {name: loaded[name] for name in loaded.files}
    except Exception as error:  # A damaged file can fail in NumPy, zipfile, zlib or tokenize.
        cause = "it holds Python objects, not plain numbers" if "pickle" in str(error) else error
        raise ValueError(f"this NumPy file cannot be read: {cause}; save it again") from None
    if not all(isinstance(array, np.ndarray) for array in arrays.values()):
        raise ValueError("this is an archive; unpack it, or save the table as CSV or .xlsx")
    return arrays


def _named_arrays(arrays: dict[str, Array]) -> dict[str, Array]:
    """One flat array for each column. Those of a plain matrix are named by their numbers."""
    if len(arrays) > 1:
        flat: dict[str, Array] = {}
        for name, part in arrays.items():
            spread = part.ndim == 2 and part.shape[1] in (3, 6, 9)
            flat.update(layouts.numbered(part.T) if spread else {name: part})
        return flat
    array: Any = next(iter(arrays.values()), np.empty(0))
    if array.dtype.names:
        if len(array.dtype.names) > _MAX_ARRAYS:
            raise ValueError(f"the array has more than {_MAX_ARRAYS} fields; {USUAL}")
        return _named_arrays({name: np.atleast_1d(array[name]) for name in array.dtype.names})
    if array.ndim == 6 and array.size <= MAX_ROWS:
        spins = np.indices(array.shape, np.int32).reshape(6, -1) / 2
        return {**layouts.numbered(spins), "value": array.ravel()}
    if array.ndim != 2 or not 4 <= array.shape[1] <= 12:
        raise ValueError(
            f"the array has the shape {array.shape}; save one row for each symbol ({USUAL}), "
            f"or six axes indexed by 2j with up to {MAX_ROWS:,} entries"
        )
    return {str(n): column for n, column in enumerate(array.T)}


def _texts(column: Array) -> list[str]:
    """The numbers of a column as the shortest text that gives each back."""
    if column.dtype.kind == "c" and not column.imag.any():
        column = column.real
    unique, which = np.unique(column, return_inverse=True)
    texts = [text.removesuffix(".0") for text in unique.astype(str).tolist()]
    return list(map(texts.__getitem__, which.tolist()))


def _rows(arrays: Sequence[Array]) -> Iterator[Sequence[str]]:
    for start in range(0, len(arrays[0]), _BLOCK):
        yield from zip(*(_texts(x[start : start + _BLOCK]) for x in arrays), strict=True)


def read(data: bytes, limit: int, symbol: str | None) -> Table:
    """An .npy or .npz file, which is never unpickled."""
    arrays = _arrays(data, limit)
    k = arrays.pop("k") if len(arrays) > 1 and np.shape(arrays.get("k", [])) == () else None
    arrays = _named_arrays(arrays)
    if not 0 < max(map(np.size, arrays.values())) <= MAX_ROWS:
        raise ValueError(f"the file must have from 1 to {MAX_ROWS:,} rows")
    for array in (parts := list(arrays.values())):
        if array.ndim != 1 or array.dtype.kind not in "iufcUS" or array.itemsize > 1000:
            raise ValueError(f"an array of {array.dtype} with the shape {array.shape} is no column")
    layouts.check_lengths(arrays)
    head = list(islice(_rows(parts), 1000))
    layout = layouts.unnamed(head, symbol) if "0" in arrays else layouts.named(list(arrays))
    table = columns.build(layout, enumerate(_rows(parts), 1), "row")
    values = parts[layout.value]
    if values.dtype.type in (np.float32, np.complex64):
        table.values = [value._replace(single=True) for value in table.values]
    if k is not None:
        table.levels = np.full(len(table.labels), cells.level(str(k)), np.int64)
    return table
