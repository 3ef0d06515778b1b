"""The table of a chain's ground energy and gap against k, deformed beside undeformed."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from qgroup_exact.lattice import Chain, Hamiltonian
from qgroup_exact.lattice.states.dimension import check_size
from qgroup_exact.recoupling.groups import SU2, SU2k, kernel_of
from qgroup_exact.reports.content import LEVEL, Cell, Column, Content, Estimate, Name, Row, span

THEORIES = {"deformed": SU2k, "undeformed": SU2}
MAX_STATES = 200_000
_CERTIFIED_DIGITS, _NUMERICAL_DIGITS = 12, 9


def _rounded(value: float, enclosure: tuple[float, float] | None, scale: float) -> Estimate:
    """`value` with the digits that its method gives to energies of the size `scale`."""
    digits = _CERTIFIED_DIGITS if enclosure else _NUMERICAL_DIGITS
    return Estimate(enclosure or (value, value), Decimal(max(scale, 1)).adjusted() + 1 - digits)


def _cells(hamiltonian: Hamiltonian) -> tuple[Cell, Cell, Name]:
    spectrum = hamiltonian.spectrum(2)
    scale = max(map(abs, spectrum.energies))
    ground = _rounded(
        spectrum.energies[0], spectrum.enclosures[0] if spectrum.enclosures else None, scale
    )
    gap = None if spectrum.gap is None else _rounded(spectrum.gap, spectrum.gap_enclosure, scale)
    method = "certified" if spectrum.certified else "numerical"
    return ground, gap, Name(method, rf"\text{{{method[0]}}}")


def convergence(levels: range, plaquettes: int = 2, g2: Any = 1) -> Content:
    chain, largest = Chain(plaquettes), SU2(levels[-1])
    coupling = Hamiltonian(chain, largest, g2).g2
    check_size(kernel_of(largest), chain.lattice.graph, {}, "the table convergence", MAX_STATES)

    def rows() -> Iterator[Row]:
        for k in levels:
            theories = (Hamiltonian(chain, group(k), coupling) for group in THEORIES.values())
            yield k, *(cell for theory in theories for cell in _cells(theory))

    headers = {"ground": "$E_0$", "gap": "Gap", "method": "c/n"}
    columns = (
        Column(f"{theory}_{key}", header, "c" if key == "method" else "r", group=theory.title())
        for theory in THEORIES
        for key, header in headers.items()
    )
    caption = (
        f"The ground energy and the gap of a periodic chain of {plaquettes} plaquettes at "
        rf"$g^2 = {coupling}$, over both winding sectors, in $\mathrm{{SU}}(2)_k$ and in "
        r"$\mathrm{SU}(2)$ truncated at spin $k/2$. Values are certified (c) to their last digit, "
        "or numerical (n)."
    )
    title = f"periodic chain of {plaquettes} plaquettes, g^2 = {coupling}, k = {span(levels)}"
    return Content(title, caption, (LEVEL, *columns), len(levels), rows)
