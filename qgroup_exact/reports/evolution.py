"""The figure of a chain's electric energy against time, beside a Trotter circuit's."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgroup_exact.lattice import Chain, Hamiltonian
from qgroup_exact.recoupling import SU2k

if TYPE_CHECKING:
    from matplotlib.figure import Figure

OPTIONS: dict[str, Any] = {
    "plaquettes": 4,
    "g2": 1,
    "time": 5,
    "steps": 20,
    "order": 2,
    "periodic": True,
}
_SMOOTH = 200  # points on the exact curve, at least


def draw(figure: Figure, k: Any, colours: tuple[str, str], **options: Any) -> None:
    if unknown := options.keys() - OPTIONS:
        raise ValueError(
            f"the figure evolution has no option {min(unknown)!r}; use {', '.join(OPTIONS)}"
        )
    plaquettes, g2, time, steps, order, periodic = (OPTIONS | options).values()
    hamiltonian = Hamiltonian(Chain(plaquettes, periodic=periodic), SU2k(k), g2)
    trotter = hamiltonian.evolution(time, steps, order)
    finer = -(-_SMOOTH // steps)
    exact = hamiltonian.evolution(time, steps * finer)
    pairs = zip(trotter.electric_energies, exact.electric_energies[::finer], strict=True)

    figure.set_size_inches(6.4, 4.6)
    top, bottom = figure.subplots(2, 1, sharex=True, height_ratios=[3, 1])
    top.plot(exact.times, exact.electric_energies, color=colours[0], label=r"exact: $e^{-iHt}$")
    label = rf"Trotter circuit of order {order}, $\tau = {trotter.times[1]:.4g}$"
    look = {"color": colours[1], "markersize": 4}
    top.plot(trotter.times, trotter.electric_energies, "o", label=label, **look)
    top.set(ylabel=r"electric energy $\langle H_E \rangle$")
    top.legend(frameon=False, ncols=2, loc="lower center", bbox_to_anchor=(0.5, 1))
    bottom.axhline(0, color=colours[0], linewidth=0.8)
    bottom.plot(trotter.times, [x - y for x, y in pairs], "o-", linewidth=0.8, **look)
    bottom.set(xlabel="time $t$", ylabel="Trotter $-$ exact")
    chain = f"{'Periodic' if periodic else 'Open'} chain, $L = {plaquettes}$"
    title = f"{chain}, $k = {k}$, $g^2 = {hamiltonian.g2}$, from the electric vacuum"
    figure.suptitle(title, fontsize="medium")
