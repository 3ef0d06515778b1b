import re

import numpy as np
import pytest
import sympy

from qgroup_exact import SU2k, sqrt
from qgroup_exact.circuits import plaquette_step, trotter_step
from qgroup_exact.circuits.formats import diagram
from qgroup_exact.lattice import Chain, Hamiltonian, Lattice, Plaquette, polygon

TAU = 0.37


def textbook(name, angle):
    c, s = np.cos(angle / 2), np.sin(angle / 2)
    turns = {"Z": np.pi, "S": np.pi / 2, "T": np.pi / 4, "P": angle}
    if name in turns:
        return np.array([[np.exp(1j * turns[name])]])
    matrices = {"X": [[0, 1], [1, 0]], "H": np.array([[1, 1], [1, -1]]) / 2**0.5}
    matrices |= {"Ry": [[c, -s], [s, c]], "Rz": np.diag([c - 1j * s, c + 1j * s])}
    return np.array(matrices[name])


@pytest.mark.parametrize(
    "step",
    [
        lambda: plaquette_step(1),
        lambda: plaquette_step(1, "parity"),
        lambda: plaquette_step(2).lowered(),
        lambda: plaquette_step(3, plaquette=polygon(2)).lowered(),
        lambda: trotter_step(Hamiltonian(Chain(2), SU2k(1), "1/5")),
    ],
)
def test_each_name_is_the_gates_matrix_in_cirq(step):
    import cirq

    step = step()
    shown = diagram.of_gates(step.qudits, step.gates)
    key = dict(x.text.split(" = ") for x in shown.key if x.text.startswith("theta"))
    values, named = {**key, "tau": TAU}, set()
    exported = {}
    for operation in step.to_cirq(TAU).all_operations():
        exported.setdefault(operation.qubits[-1].name, []).append(operation)
    for gate, operation in zip(step.gates, shown.operations, strict=True):
        matrix = cirq.unitary(exported[gate.target].pop(0))
        match = re.fullmatch(r"([HSTXZP]|Ry|Rz)([\d,]*)(?:\((.*)\))?('?)", operation.label.text)
        if not match or gate.controls:
            continue
        expected = textbook(match[1], float(sympy.S(match[3] or 0).subs(values)))
        levels = list(map(int, match[2].split(","))) if match[2] else [0, 1][-len(expected) :]
        whole = np.eye(len(matrix), dtype=complex)
        whole[np.ix_(levels, levels)] = expected.conj().T if match[4] else expected
        assert np.allclose(whole, matrix), operation.label.text
        named.add(match[1])
    assert len(named) >= 2


def test_idle_wires_are_left_out_and_names_are_typeset():
    source = plaquette_step(1).to_quantikz()
    assert re.findall(r"lstick{\$(.*?)\$}", source) == ["q_{l}", "j^t_{a}", "j^b_{a}", "q_{r}"]
    assert r"R_z(-\tau)" in source and r"\gate{H}" in source and "U_" not in source


def test_the_blocks_are_the_same_at_every_level():
    drawing = plaquette_step(1).draw(blocks=True)
    assert drawing == plaquette_step(3).draw(blocks=True)
    boxes = [m for line in drawing.splitlines() for m in re.finditer(r"\[(.*?)\]", line)]
    order = [m[1] for m in sorted(boxes, key=re.Match.start)]
    assert order == ["F1", "F2", "F3", "G", "D(tau)", "G'", "F3'", "F2'", "F1'"]


def test_the_text_drawing_shows_every_gate_and_folds():
    step = plaquette_step(1, "parity")
    drawing = step.draw(width=60).split("(n): ")[0]
    assert max(map(len, drawing.splitlines())) <= 60
    assert drawing.count("[") == len(step.gates)
    assert len(re.findall(r"\(\d\)", drawing)) == step.gcx_count


def test_quantikz_compiles_whatever_the_links_are_called(pdflatex):
    names = "a_1", "b&c", "%\\end{x}", "é^#~$"
    lattice = Lattice({0: names[:3], 1: (*names[:2], names[3])})
    steps = [plaquette_step(1, "best", Plaquette(lattice, names[:2]))]
    steps.append(plaquette_step(2, "sectors", polygon(1)))
    fragments = "\n".join(step.to_quantikz() for step in steps)
    fragments += steps[0].to_quantikz(blocks=True)
    document = plaquette_step(1).to_quantikz(standalone=True)
    log = pdflatex(document.replace("\\end{document}", fragments + "\\end{document}"))
    assert "Overfull" not in log


def test_an_angle_is_written_exactly_and_as_one_factor():
    long = sum(SU2k(60).q_number(n) ** 3 / (n + SU2k(60).q_number(n + 1)) for n in range(2, 6))
    for x in (1 + sqrt(5)) / 2, (1 + sqrt(5)) / 2 + sqrt(1 + sqrt(2)), -sqrt(2) - 1:
        assert abs(sympy.S(diagram._times(x, "tau", "").text).subs("tau", 3) - 3 * float(x)) < 1e-12
    assert long.formula() != str(long) and long.formula() in diagram._times(long, "tau", "").text
