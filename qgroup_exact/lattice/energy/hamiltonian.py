"""The Kogut-Susskind Hamiltonian of a tiling, in the electric basis."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import product
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from qgroup_exact.lattice.arguments import checked_count, checked_rational
from qgroup_exact.lattice.energy.evolution import MAX_STEPS, Evolution, evolve
from qgroup_exact.lattice.energy.spectrum import Spectrum, Winding
from qgroup_exact.lattice.operators.sparse import Block
from qgroup_exact.lattice.states.dimension import MAX_STATES, check_size, dimension
from qgroup_exact.lattice.states.graph import State
from qgroup_exact.lattice.tilings.tiling import Tiling
from qgroup_exact.numbers.number import Number
from qgroup_exact.recoupling.groups import Group, SU2k, kernel_of
from qgroup_exact.recoupling.spins import Spin, checked_level, doubled

if TYPE_CHECKING:
    from qgroup_exact.lattice.energy.assembly import Sector, States

MAX_LEVEL = 100
MAX_COUPLING = 10**6
MAX_EXACT_STATES = 100_000
MAX_ENERGIES = 100
MAX_STATES_TIMES_ENERGIES = 6 * MAX_STATES
CASIMIRS = "ordinary", "deformed"


def casimir_values(kind: str, k: int) -> list[Number]:
    """j(j+1), or [j][j+1] if `kind` is "deformed", at each level of a link."""
    group = SU2k(k)
    number = group.q_number if kind == "deformed" else Number
    return [number(j) * number(j + 1) for j in group.spins()]


class Hamiltonian:
    """H = (g2/2) Sum_links E^2 - (1/(2 g2)) Sum_plaquettes (Box + Box^dagger).

    E^2 is j(j+1), or [j][j+1] at level k if `casimir` is "deformed". `g2` is rational.
    External links hold the spins of `boundary`, and 0 by default. `weights` multiply the
    electric energy of single links.

    >>> from qgroup_exact.lattice import Chain
    >>> hamiltonian = Hamiltonian(Chain(2), SU2k(2), g2=1)
    >>> hamiltonian.dimension, round(hamiltonian.spectrum().energies[0], 8)
    (36, -1.15751816)
    """

    def __init__(
        self,
        tiling: Tiling,
        group: Group,
        g2: Any,
        casimir: str = "ordinary",
        *,
        boundary: Mapping[str, Spin] | None = None,
        weights: Mapping[str, Any] | None = None,
    ) -> None:
        if not isinstance(tiling, Tiling):
            raise TypeError(
                f"{tiling!r} is not a Tiling; pass one such as Chain(3) or honeycomb(2, 2)"
            )
        self._tiling, self._group, self._kernel = tiling, group, kernel_of(group)
        self._k = checked_level(self._kernel.levels()[-1], MAX_LEVEL, "a Hamiltonian")
        if self._kernel.altered:
            raise ValueError(f"Box need not be Hermitian in {group!r}; use an unaltered group")
        self._g2 = checked_rational(g2, "the coupling g2")
        if not Fraction(1, MAX_COUPLING) <= self._g2 <= MAX_COUPLING:
            raise ValueError(f"the coupling g2 is {g2}, which is out of range; use 1e-6 to 1e6")
        if casimir not in CASIMIRS:
            raise ValueError(f"there is no Casimir {casimir!r}; use {' or '.join(CASIMIRS)}")
        self._casimir = casimir
        self._fixed = dict.fromkeys(tiling.lattice.external_links, 0)
        for link, spin in (boundary or {}).items():
            if link not in self._fixed:
                raise ValueError(f"{link!r} is not an external link; use {tuple(self._fixed)}")
            self._fixed[link] = doubled(spin)
            if self._fixed[link] > self._k:
                raise ValueError(f"the spin {spin} on {link!r} is above k/2; lower it or raise k")
        self._weights = {}
        for link, weight in (weights or {}).items():
            tiling.lattice.ends(link)
            self._weights[link] = checked_rational(weight, f"the weight of {link!r}")
            if not 0 <= self._weights[link] <= MAX_COUPLING:
                raise ValueError(f"the weight of {link!r} is {weight}; use one from 0 to 1e6")

    @property
    def tiling(self) -> Tiling:
        """The lattice with its plaquettes."""
        return self._tiling

    @property
    def group(self) -> Group:
        """The gauge group."""
        return self._group

    @property
    def g2(self) -> Fraction:
        """The squared coupling. Each Box enters H with the coefficient -1/g2."""
        return self._g2

    @property
    def casimir(self) -> str:
        """The kind of electric term: "ordinary" or "deformed"."""
        return self._casimir

    @property
    def boundary(self) -> Mapping[str, Fraction]:
        """The spin held by each external link."""
        return MappingProxyType({link: Fraction(n, 2) for link, n in self._fixed.items()})

    @cached_property
    def dimension(self) -> int:
        """The number of physical states in all winding sectors, counted without listing them."""
        return dimension(self._kernel, self._tiling.lattice.graph, self._fixed)

    @property
    def windings(self) -> tuple[Winding, ...]:
        """The winding sectors that hold states: the parity of 2j through each of the cuts."""
        every = product((0, 1), repeat=len(self._tiling.cuts))
        return tuple(winding for winding in every if len(self._sector(winding).states))

    def __repr__(self) -> str:
        return (
            f"<Hamiltonian of {self._tiling!r} in {self._group!r}, g2 = {self._g2}, "
            f"{self._casimir} Casimir>"
        )

    def electric_energies(self, link: str) -> tuple[Number, ...]:
        """The link's term (g2/2) E^2 at j = 0, 1/2, ..., k/2, with its weight."""
        self._tiling.lattice.ends(link)
        scale = self._g2 / 2 * self._weights.get(link, 1)
        return tuple(value * scale for value in self._casimirs)

    def basis(self, winding: int | Sequence[int] | None = None) -> list[State]:
        """The physical states in lexicographic order, in one winding sector or in all."""
        spin = self._group.spins().__getitem__
        return [tuple(map(spin, state.tolist())) for state in self._sector(winding).states]

    def matrix(self, winding: int | Sequence[int] | None = None) -> Block:
        """The exact sparse matrix on `basis(winding)`."""
        from qgroup_exact.lattice.energy.assembly import exact_entries

        self._check_size("an exact matrix", MAX_EXACT_STATES)
        basis = tuple(self.basis(winding))
        entries = exact_entries(self._sector(winding))
        return Block({}, self._tiling.lattice.links, basis, basis, entries)

    def to_scipy(self, winding: int | Sequence[int] | None = None) -> Any:
        """The matrix on `basis(winding)` as a `scipy.sparse.csr_array`.

        It is real unless a plaquette has an odd number of sides.
        """
        from qgroup_exact.lattice.energy.assembly import sparse_matrix

        return sparse_matrix(self._sector(winding), real_gauge=False)

    def spectrum(self, count: int = 6, winding: int | Sequence[int] | None = None) -> Spectrum:
        """The lowest `count` energies with multiplicity, in one winding sector or in all."""
        from qgroup_exact.lattice.energy.solvers import lowest_energies

        count = self._checked_count(count)
        chosen = self.windings if winding is None else [self._winding(winding)]
        sectors = {winding: self._sector(winding) for winding in chosen}
        self._check_not_empty(*sectors.values())
        return lowest_energies(sectors, count)

    def eigenstates(
        self, count: int = 1, winding: int | Sequence[int] | None = None
    ) -> tuple[Any, Any]:
        """The lowest energies, and their unit vectors on `basis(winding)` as columns. Numerical.

        >>> from qgroup_exact.lattice import Chain
        >>> energies, vectors = Hamiltonian(Chain(2), SU2k(2), g2=1).eigenstates(3)
        >>> energies.shape, vectors.shape
        ((3,), (36, 3))
        """
        from qgroup_exact.lattice.energy.solvers import eigenstates

        count = self._checked_count(count)
        self._check_not_empty(sector := self._sector(winding))
        return eigenstates(sector, count)

    def evolution(self, time: Any, steps: int = 20, order: int | None = None) -> Evolution:
        """The electric energy after each of `steps` equal steps from the electric vacuum.

        With an `order`, each step is the operator that `trotter_step` applies. Without one, it
        is exp(-i tau H) itself.
        """
        duration = checked_rational(time, "the time")
        if not 0 < duration <= MAX_COUPLING:
            raise ValueError(f"the time is {time}, which is out of range; use above 0, up to 1e6")
        steps = checked_count(steps, "the number of steps", 1, MAX_STEPS)
        order = None if order is None else checked_count(order, "the order", 1, 2)
        if any(self._fixed.values()):
            raise ValueError(
                "the electric vacuum has spin 0 on every link, but this boundary holds flux; "
                "leave out `boundary`"
            )
        return evolve(self._sector([0] * len(self._tiling.cuts)), float(duration), steps, order)

    def _checked_count(self, count: int) -> int:
        count = checked_count(count, "the number of energies", 1, MAX_ENERGIES)
        self._check_size("a basis", MAX_STATES)
        if self.dimension * count > MAX_STATES_TIMES_ENERGIES:
            raise ValueError(
                f"{count} energies of {self.dimension:,} states are past the limit of "
                f"{MAX_STATES_TIMES_ENERGIES:,} for states times energies; ask for at most "
                f"{MAX_STATES_TIMES_ENERGIES // self.dimension}, or use a smaller lattice"
            )
        return count

    def _check_not_empty(self, *sectors: Sector) -> None:
        if not any(len(sector.states) for sector in sectors):
            raise ValueError(
                "there are no physical states with this winding and these boundary spins; "
                f"the sectors that hold states are {list(self.windings)}"
            )

    @cached_property
    def _casimirs(self) -> list[Number]:
        return casimir_values(self._casimir, self._k)

    def _check_size(self, what: str, limit: int) -> None:
        check_size(self._kernel, self._tiling.lattice.graph, self._fixed, what, limit)

    @cached_property
    def _states(self) -> States:
        from qgroup_exact.lattice.energy.assembly import sorted_states

        self._check_size("a basis", MAX_STATES)
        return sorted_states(self._tiling.lattice, self._kernel, self._fixed, self.dimension)

    def _winding(self, winding: Any) -> Winding:
        parities = tuple(winding) if isinstance(winding, tuple | list) else (winding,)
        if len(parities) != (cuts := len(self._tiling.cuts)):
            raise ValueError(
                f"the winding {winding!r} does not fit a tiling with {cuts} cut(s); "
                "give a 0 or a 1 for each cut, or None for all sectors"
            )
        return tuple(checked_count(parity, "a winding number", 0, 1) for parity in parities)

    def _sector(self, winding: Any) -> Sector:
        from qgroup_exact.lattice.energy.assembly import Sector

        parities = () if winding is None else self._winding(winding)
        states, links = self._states, self._tiling.lattice.links
        for cut, parity in zip(self._tiling.cuts, parities, strict=False):
            flux = states[:, [links.index(name) for name in cut]].sum(axis=1)
            states = states[flux % 2 == parity]
        return Sector(self._tiling, self._kernel, self._g2, self.electric_energies, states)
