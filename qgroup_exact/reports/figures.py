"""`plot`: the figures against k, each of which draws the table of the same numbers."""

from __future__ import annotations

import io
import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from qgroup_exact._extras import require
from qgroup_exact._files import check_writable, write_file
from qgroup_exact.lattice.states.paper_counts import vertex_adjacency
from qgroup_exact.reports import evolution
from qgroup_exact.reports.counts import SCHEMES, circuit_count, retention_limit
from qgroup_exact.reports.tables import checked_levels, choose, table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# A table's columns by name.
Data = dict[str, tuple[Any, ...]]

# What each format would otherwise record that changes from run to run.
_METADATA: dict[str, dict[str, None]] = {
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
    "png": {},
}
_GREY, _BLUE, _SKY, _RED = "#777777", "#0072b2", "#56b4e9", "#d55e00"  # Safe for colour-blindness.
_GREEN = "#009e73"
_DIMENSION = "local dimension $d = k+1$"


def _curve(axes: Any, x: tuple[Any, ...], y: tuple[Any, ...], style: str, **look: Any) -> None:
    """Draw the points that exist."""
    points = [(a, float(b)) for a, b in zip(x, y, strict=True) if b is not None]
    if points:
        axes.plot(*zip(*points, strict=True), style, markersize=4.5, linewidth=1.3, **look)


def _whole_ticks(*scales: Any) -> None:
    for scale in scales:
        scale.get_major_locator().set_params(integer=True)


def _retention(figure: Figure, data: Data) -> None:
    figure.set_size_inches(10, 3.2)
    ratio, sizes, matrix = figure.subplots(1, 3)
    limit, k = retention_limit(), data["k"][-1]
    _curve(ratio, data["d"], data["ratio"], ".-", color=_BLUE, label="deformed / undeformed")
    ratio.axhline(float(limit), color=_RED, linestyle="--", label=f"limit {limit}")
    ratio.set(xlabel=_DIMENSION, ylabel="share of states retained", ylim=(0, 1.05))
    for name, colour in ("undeformed", _GREY), ("deformed", _BLUE):
        _curve(sizes, data["d"], data[name], ".-", color=colour, label=name)
    sizes.set(xlabel=_DIMENSION, ylabel="physical states", xscale="log", yscale="log")
    for axes in ratio, sizes:
        axes.legend(frameon=False)
    image = matrix.imshow(vertex_adjacency(k, deformed=True), cmap="viridis")
    matrix.set(xlabel="$2j_2$", ylabel="$2j_1$")
    bar = figure.colorbar(image, label=f"vertex adjacency $A$, $k = {k}$")
    _whole_ticks(ratio.xaxis, matrix.xaxis, matrix.yaxis, bar.ax.yaxis)


def _gcx(figure: Figure, data: Data) -> None:
    figure.set_size_inches(6.4, 4.8)
    axes = figure.subplots()
    colours = {"undeformed": _GREY, "baseline": _BLUE, "reduced": _SKY, "best": _RED}
    colours["qubits"] = _GREEN
    for name in "undeformed", "baseline", "reduced":
        look = {"color": colours[name], "label": f"{name}: the paper's formula"}
        _curve(axes, data["d"], data[f"{name}_formula"], "-", **look)
    for name, style in zip(SCHEMES, ("s", "^", "o-", "D--"), strict=True):
        if counts := data.get(f"{name}_circuit"):
            what = "CNOTs counted" if name == "qubits" else "counted"
            look = {"color": colours[name], "label": f"{name}: {what} from the circuit"}
            _curve(axes, data["d"], counts, style, **look)
    if data["k"][0] == 1 and (count := circuit_count(1, "parity")):
        label = "parity: the paper's circuit for $k = 1$"
        axes.plot(2, count, "*", markersize=9, color=_SKY, label=label)
    axes.set(xlabel=_DIMENSION, ylabel="GCX gates for one plaquette", yscale="log")
    _whole_ticks(axes.xaxis)
    axes.grid(alpha=0.25)
    figure.legend(frameon=False, fontsize="small", loc="outside lower center", ncols=2)


def _convergence(figure: Figure, data: Data) -> None:
    figure.set_size_inches(8, 3.4)
    labels = {"ground": "ground energy $E_0$", "gap": "gap $E_1 - E_0$"}
    for axes, (key, label) in zip(figure.subplots(1, 2), labels.items(), strict=True):
        for name, style, colour in ("undeformed", "s-", _GREY), ("deformed", "o-", _BLUE):
            _curve(axes, data["k"], data[f"{name}_{key}"], style, color=colour, label=name)
        axes.set(xlabel="level $k$", ylabel=label)
        _whole_ticks(axes.xaxis)
        axes.legend(frameon=False)


class Plot(NamedTuple):
    draw: Callable[[Figure, Data], None]
    table: str
    levels: range
    limit: int


PLOTS = {
    "retention": Plot(_retention, "dimensions", range(1, 101), 1000),
    "gcx": Plot(_gcx, "gcx", range(1, 9), 1000),
    "convergence": Plot(_convergence, "convergence", range(1, 7), 100),
}


NAMES = (*PLOTS, "evolution")


def _against_level(figure: Figure, name: str, k: range | int | None, **options: Any) -> None:
    draw, source, default, limit = PLOTS[name]
    levels = default if k is None else checked_levels(k, limit, f"the figure {name}")
    if len(levels) < 2 or levels[0] < 1:
        raise ValueError(
            f"a figure needs two or more levels, from k = 1 up, and was given {levels[0]} to "
            f"{levels[-1]}; use a range such as 1..8"
        )
    numbers = table(source, levels, **options)
    draw(figure, dict(zip(numbers.columns, zip(*numbers.rows, strict=True), strict=True)))
    if name == "convergence":  # Its axes do not say which chain it is.
        figure.suptitle(numbers._content.title.replace("g^2", "$g^2$"), fontsize="medium")


def plot(
    name: str,
    path: str | os.PathLike[str] | None = None,
    *,
    k: range | int | None = None,
    **options: Any,
) -> Figure:
    """A figure, saved to a PDF, SVG or PNG `path` if given.

    For "retention", "gcx" and "convergence", `k` is a range of levels, and the options are those
    of the figure's table. "evolution" takes one level, and `plaquettes`, `g2`, `time`, `steps`,
    `order` and `periodic`.
    """
    choose("figure", name, NAMES)
    suffix = "png" if path is None else Path(path).suffix[1:].lower()
    if suffix not in _METADATA:
        raise ValueError(
            f"cannot tell a figure's format from {str(path)!r}; end the name in .pdf, .svg or .png"
        )
    if path is not None:
        check_writable(path)
    matplotlib = require("matplotlib", "plot")
    figure = require("matplotlib.figure", "plot").Figure(layout="constrained")
    if name == "evolution":
        evolution.draw(figure, 2 if k is None else k, (_BLUE, _RED), **options)
    else:
        _against_level(figure, name, k, **options)
    if path is not None:
        content = io.BytesIO()
        with matplotlib.rc_context({"svg.hashsalt": name, "pdf.fonttype": 42}):
            try:
                figure.savefig(content, format=suffix, dpi=200, metadata=_METADATA[suffix])
            except (RuntimeError, OSError) as error:
                if not matplotlib.rcParams["text.usetex"]:
                    raise
                raise ValueError(
                    f"text.usetex is set, and TeX failed ({str(error).splitlines()[0]}); "
                    "mend the TeX installation, or set text.usetex to False in matplotlibrc"
                ) from None
        write_file(path, content.getvalue())
    return figure
