"""Refuse JSON whose parsed form would not fit in memory, before parsing it."""

import sys

_ALWAYS_ALLOWED = 1 << 30
_GROWTH = 16  # bytes of memory for each byte of a large file; dense rows of numbers need 14
# What Python allocates for each list, object, end of a string, and further item.
_BYTES = {"[": 88, "{": 230, '"': 28, ":": -56, ",": 32}


def check_json(text: str | bytes) -> None:
    """Count the marks that make Python allocate. Those inside strings only raise the estimate."""
    counts = {
        mark: text.count(mark) if isinstance(text, str) else text.count(mark.encode())
        for mark in _BYTES
    }
    # A key is shared between objects, but there are few distinct keys only in a sound file.
    counts[":"] = min(counts[":"], counts['"'] // 2, 8 * counts["{"])
    needed = len(text) * (2 if text.isascii() else 5)
    needed += sum(_BYTES[mark] * count for mark, count in counts.items())
    allowed = min(max(_ALWAYS_ALLOWED, _GROWTH * len(text)), _address_space() * 3 // 4)
    if needed > allowed:
        raise ValueError(
            f"the file holds so many items that reading it would take about {needed >> 20:,} MB of "
            f"memory, past the limit of {allowed >> 20:,} MB; check that it is the right file, "
            "or use a smaller one"
        )


def _address_space() -> int:
    if sys.platform == "win32":
        return sys.maxsize
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return sys.maxsize if limit == resource.RLIM_INFINITY else limit
