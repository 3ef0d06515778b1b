"""What the first release offered and saved still works.

That release wrote the files beside this one. Never regenerate them; add those of later releases.
"""

import base64
import inspect
import json
import pickle
import pkgutil
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

import qgroup_exact
from qgroup_exact import SU2k
from qgroup_exact.lattice import Chain, Hamiltonian, honeycomb, square_plaquette

HERE = Path(__file__).parent
NUMBERS = json.loads((HERE / "numbers.json").read_text("utf-8"))
# Each callable's parameters: "*x" is keyword-only, and "x=" has a default.
NAMES = json.loads((HERE / "names.json").read_text("utf-8"))


@pytest.mark.parametrize("saved", NUMBERS, ids=lambda saved: saved["made_by"])
def test_a_pickled_number_keeps_its_value_and_text(saved):
    x = pickle.loads(base64.b64decode(saved["pickle"]))
    assert (str(x), x.latex()) == (saved["text"], saved["latex"])
    assert x.real.to_decimal(30) == Decimal(saved["real"])
    assert x.imag.to_decimal(30) == Decimal(saved["imag"])
    fresh = eval(saved["made_by"], {**vars(qgroup_exact), "Fraction": Fraction})
    assert x == fresh and hash(x) == hash(fresh) and not x - fresh


def test_a_table_of_version_1_is_read_whole(cli):
    result = cli("audit", HERE / "table-version-1.json", "--k", 2)
    assert result.stdout.startswith("agrees: 36 values checked, none wrong")


def test_every_public_name_takes_the_arguments_that_it_did():
    square = square_plaquette()
    examples = (
        square,
        square.lattice,
        honeycomb(1, 1),
        Chain(2),
        Hamiltonian(Chain(2), SU2k(1), g2=1),
    )
    instances = {f"qgroup_exact.lattice:{type(x).__name__}": x for x in examples}
    for name, parameters in NAMES.items():
        owner, _, member = name.rpartition(".")
        if parameters is None and owner in instances:
            assert hasattr(instances[owner], member), name
            continue
        found = pkgutil.resolve_name(name)
        if not parameters:
            continue
        now = inspect.signature(found).parameters
        for place, old in enumerate(parameters):
            new = now[old.strip("*=")]
            if not old.startswith("*"):
                assert list(now)[place] == new.name and new.kind != new.KEYWORD_ONLY, (name, old)
            assert not old.endswith("=") or new.default is not new.empty, (name, old)
        added = now.keys() - {old.strip("*=") for old in parameters}
        assert all(x.startswith("_") or now[x].default is not now[x].empty for x in added), name
