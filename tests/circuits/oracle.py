"""Box, and a simulator of circuit files written from their specification, in NumPy.

Neither shares code with the package.
"""

import itertools
import json
from fractions import Fraction
from functools import cache

import numpy as np
import reference
import scipy.linalg
import scipy.sparse
import scipy.sparse.linalg


@cache
def f_symbol(k, *labels):
    return float(reference.f_symbol(k, *labels))


class Model:
    """The physical states of the lattice in a circuit file, and the operators on them."""

    def __init__(self, text, states=None):
        self.data = json.loads(text)
        self.k, self.links = self.data["k"], self.data["links"]
        self.vertices = self.data["vertices"]
        fixed, equal = self.data.get("fixed", {}), self.data.get("equal", {})
        held = [link for link in self.links if link not in fixed and link not in equal]
        digits = range(self.k.bit_length()) if self.data.get("qubits") else [None]
        self.wires = [(self.links.index(link), n) for link in held for n in digits]
        self.names = [link if n is None else f"{link}_{n}" for link in held for n in digits]
        self.shape = [2 if self.data.get("qubits") else self.k + 1] * len(self.names)
        auxiliaries = sorted({gate["target"] for gate in self.data["gates"]} - {*self.names})
        self.names, self.shape = self.names + auxiliaries, self.shape + [5] * len(auxiliaries)
        triads = [[self.links.index(name) for name in vertex] for vertex in self.vertices]
        self.states = states or [
            state
            for state in itertools.product(range(self.k + 1), repeat=len(self.links))
            if all(reference.admissible(self.k, *(state[n] for n in t)) for t in triads)
        ]

    def box(self, ring):
        index = {state: n for n, state in enumerate(self.states)}
        pairs = list(zip(ring, ring[1:] + ring[:1], strict=True))
        corners = [v for x, y in pairs for v in self.vertices if x in v and y in v][-len(ring) :]
        legs = [next(name for name in vertex if name not in ring) for vertex in corners]
        matrix = scipy.sparse.lil_array((len(index), len(index)), dtype=complex)
        for state in self.states:
            old = dict(zip(self.links, state, strict=True))
            for steps in itertools.product((-1, 1), repeat=len(ring)):
                new = old | {name: old[name] + step for name, step in zip(ring, steps, strict=True)}
                if (row := index.get(tuple(new.values()))) is not None:
                    value = 1j ** (sum(steps[1::2]) - sum(steps[::2]))
                    for leg, (x, y) in zip(legs, pairs, strict=True):
                        value *= f_symbol(self.k, old[leg], old[x], old[y], 1, new[y], new[x])
                    matrix[row, index[state]] = value
        return matrix.tocsc()

    def casimir(self, deformed=False):
        """The sum over all links."""
        spins = np.array(self.states) / 2
        angle = np.pi / (self.k + 2)
        number = (lambda x: np.sin(angle * x) / np.sin(angle)) if deformed else (lambda x: x)
        return scipy.sparse.diags((number(spins) * number(spins + 1)).sum(axis=1)).tocsc()

    def sample(self):
        """A seeded superposition of every physical state."""
        vector = np.random.default_rng(0).normal(size=(len(self.states), 2)) @ [1, 1j]
        return vector / np.linalg.norm(vector)

    def embed(self, vector):
        """A physical vector in the whole space, with any auxiliary at 0."""
        full = np.zeros(self.shape, complex)
        spins = np.transpose(self.states)
        levels = [spins[link] if n is None else spins[link] >> n & 1 for link, n in self.wires]
        full[(*levels, *[0] * (len(self.names) - len(levels)))] = vector
        return full.ravel()

    def evolved(self, tau, vector):
        """exp(i tau Box) on a physical vector, for a file with one factor."""
        box = self.box(self.data["factors"][0]["links"])
        return self.embed(scipy.sparse.linalg.expm_multiply(1j * tau * box, vector))

    def run(self, gates, tau, vector):
        numbers = list(map(self._number, self.data["numbers"]))
        state = self.embed(vector).reshape(self.shape)
        for gate in gates:
            matrix = gate_matrix(gate, [numbers[n] for n in gate.get("values", [])], tau)
            where = [slice(None)] * len(self.names)
            for name, level in gate.get("controls", []):
                where[self.names.index(name)] = slice(level, level + 1)
            view = np.moveaxis(state[tuple(where)], self.names.index(gate["target"]), 0)
            view[gate["levels"]] = np.tensordot(matrix, view[gate["levels"]], 1)
        return state.ravel()

    def _number(self, terms):
        theta = 2 * reference.mp.cospi(reference.mp.one / (self.k + 2))

        def value(coefficients):
            fractions = map(Fraction, coefficients)
            return sum(theta**n * c.numerator / c.denominator for n, c in enumerate(fractions))

        roots = [reference.mp.fprod(reference.mp.sqrt(value(r)) for r in t["roots"]) for t in terms]
        return complex(sum(value(t["coefficient"]) * r for t, r in zip(terms, roots, strict=True)))


def gate_matrix(gate, values, tau):
    kind, values = gate["gate"], np.array(values)
    size = round(len(values) ** 0.5)
    if kind == "x":
        matrix = np.array([[0, 1], [1, 0]])
    elif kind in ("phase", "evolve"):
        matrix = np.diag(values if kind == "phase" else np.exp(1j * tau * values))
    elif kind == "matrix":
        matrix = values.reshape(size, size)
    elif kind == "givens":
        head = values[0] if len(values) == 2 else np.linalg.norm(values[:-1])
        matrix = np.array([[head, -values[-1]], [values[-1], head]]) / np.linalg.norm(values)
    elif kind == "rotation":
        angle = np.dot([float(Fraction(w)) for w in gate["weights"]], np.angle(values))
        matrix = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    else:
        phases, matrix = eigensystem(values.reshape(size, size))
        if kind == "eigenphase":
            angle = np.dot([float(Fraction(w)) for w in gate["weights"]], phases)
            matrix = np.diag(np.exp([1j * angle, -1j * angle][: len(gate["levels"])]))
    return matrix.conj().T if gate.get("inverse") else matrix


def eigensystem(unitary):
    diagonal, vectors = scipy.linalg.schur(unitary, output="complex")
    angles = (np.angle(np.diag(diagonal)) + 3) % (2 * np.pi) - 3
    phases, columns = sorted(angles), []
    for n, phase in enumerate(phases):
        if n == 0 or phase - phases[n - 1] > 1e-9:
            space = vectors[:, abs(angles - phase) < 1e-9]
            projector = space @ space.conj().T
        pivot = np.argmax(np.diag(projector).real > 1 / (np.pi * len(phases)))
        columns.append(projector[:, pivot] / np.sqrt(projector[pivot, pivot].real))
        projector = projector - np.outer(columns[-1], columns[-1].conj())
    return phases, np.transpose(columns)


def run_in_cirq(circuit, model, tau, vector):
    import cirq

    order = list(map(cirq.NamedQid, model.names, model.shape))
    return circuit.to_cirq(tau).final_state_vector(
        initial_state=model.embed(vector), qubit_order=order, dtype=np.complex128
    )
