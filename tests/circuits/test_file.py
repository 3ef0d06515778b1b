import copy
import json
import os
import pickle
import random
from pathlib import Path

import pytest

from qgroup_exact.circuits import Circuit, plaquette_step
from qgroup_exact.circuits.gates import KINDS
from qgroup_exact.lattice import polygon

# Written by release 0.1.0 and holding every kind of gate. It must never be regenerated.
VERSION_1 = Path(__file__).with_name("version-1.json")


def test_version_1_still_loads_and_verifies():
    circuit = Circuit.load(VERSION_1)
    assert {gate.kind for gate in circuit.gates} == set(KINDS) - {"rotation"}
    assert circuit.verify().verdict == "bounded"
    assert Circuit(circuit.k, circuit.lattice, circuit.parts[:-1]).verify().verdict == "proved"


@pytest.mark.parametrize(
    ("k", "scheme", "sides"), [(3, "best", 4), (6, "best", 2), (2, "reduced", 4), (2, "sectors", 3)]
)
def test_round_trip_without_floats(k, scheme, sides):
    step = plaquette_step(k, scheme, polygon(sides))
    text = step.to_json()
    json.loads(text, parse_float=pytest.fail)
    for twin in Circuit.from_json(text), pickle.loads(pickle.dumps(step)):
        assert twin.parts == step.parts and twin.to_json() == text


def test_output_is_the_same_in_every_process(cli):
    for seed in "1", "2":
        result = cli("circuit", "--k", 4, env={**os.environ, "PYTHONHASHSEED": seed})
        assert result.stdout == plaquette_step(4).to_json()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
def test_files_as_editors_save_them(encoding):
    text = plaquette_step(1).to_json()
    saved = json.dumps(json.loads(text), indent="\t", sort_keys=True).replace("\n", "\r\n")
    assert Circuit.from_json(saved.encode(encoding)).to_json() == text


def test_every_truncation_is_an_error():
    text = plaquette_step(1).to_json()
    for end in range(len(text) - 1):
        with pytest.raises(ValueError, match="cut short"):
            Circuit.from_json(text[:end])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 3', "upgrade"),
        ("qgroup-exact circuit", "other", "not a circuit file"),
        ('"k": 1', '"k": 0', "from 1 to 12"),
        ('"k": 1', '"k": 1000000000', "from 1 to 12"),
        ('"k": 1', '"k": 1.0', "integer"),
        ('"k": 1', '"k": 2, "k": 1', "repeats"),
        ('"k": 1', '"k": 1, "dimension": 1', 'unknown key "dimension"'),
        ('"coefficient": "1"', '"coefficient": "0"', "nonzero"),
        ('["j_a_t", "q_l", "j_a_b", "q_r"]', "[]", "length 1 to"),
        ('["j_a_t", "q_l", "j_a_b", "q_r"]', '["j_a_t", "j_a_b", "q_l", "q_r"]', "not a plaquette"),
        ("j_l_t", "aux", "auxiliary"),
        ("j_l_t", "\\u001b[2J", "printable"),
        ('["1/2"]', "[0.5]", "fraction in quotes"),
        ('["1/2"]', '["1/0"]', "fraction in quotes"),
        ('[["2"]]', '[["3"]]', "unitary"),
        ('"roots": []', '"roots": [["-1"]]', "real numbers"),
        ('"values": [4]', '"values": [2]', "modulus 1"),
        ('"values": [4]', '"values": [-1]', "index"),
        ('"levels": [0, 1]', '"levels": [0, 2]', "from 0 to 1"),
        ('"levels": [0, 1]', '"levels": [1, 1]', "distinct"),
        ('[["q_l", 1]]', '[["q_r", 1]]', "not yet used"),
        ('[["q_l", 1]]', '[["q_l", 2]]', "from 0 to 1"),
        ('"controls"', '"control"', 'unknown key "control"'),
        ('"gate": "x"', '"gate": "y"', r"gates\[0\].gate"),
    ],
)
def test_malformed_files_name_the_fault(old, new, message):
    text = plaquette_step(1).to_json()
    assert old in text
    with pytest.raises(ValueError, match=message):
        Circuit.from_json(text.replace(old, new))


@pytest.mark.parametrize("key", ["links", "vertices", "factors"])
def test_an_empty_claim_is_an_error(key):
    data = json.loads(plaquette_step(1).to_json())
    with pytest.raises(ValueError, match=key):
        Circuit.from_json(json.dumps(data | {key: [], "gates": []}))


def test_junk_anywhere_is_an_error_or_gets_a_verdict():
    rng, original = random.Random(0), json.loads(VERSION_1.read_text())
    junk = [None, True, -1, 0, 1, 10**30, 0.5, "", "0", "aux", "1/3", [], [0], [[]], ["0"], {}]
    errors = 0
    for _ in range(200):
        parent = data = copy.deepcopy(original)
        while True:
            key = rng.choice(list(parent) if isinstance(parent, dict) else range(len(parent)))
            if not isinstance(parent[key], list | dict) or not parent[key] or rng.random() < 0.15:
                break
            parent = parent[key]
        parent[key] = rng.choice(junk)
        try:
            circuit = Circuit.from_json(json.dumps(data))
        except ValueError:
            errors += 1
        else:
            assert circuit.verify().verdict in ("bounded", "refuted", "undecided")
    assert errors > 150


def test_too_many_independent_roots_are_refused():
    data = json.loads(plaquette_step(1).to_json())
    primes = [n for n in range(2, 50) if all(n % m for m in range(2, n))]
    data["numbers"][0] = [{"coefficient": ["1"], "roots": [[str(p)]]} for p in primes]
    with pytest.raises(ValueError, match="8 independent roots"):
        Circuit.from_json(json.dumps(data))


def test_deep_nesting_is_an_error():
    with pytest.raises(ValueError, match="JSON"):
        Circuit.from_json("[" * 100_000)
