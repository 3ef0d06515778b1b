"""The compact tables fit their pages, and their LaTeX gives back every exact value.

The reader here knows only what a person would: the rows, and the definitions in the caption.
"""

import itertools
import re
from fractions import Fraction

import pytest
import reference

from qgroup_exact import I, Number, SU2k, sqrt
from qgroup_exact.lattice import tadpoles
from qgroup_exact.reports import matrices, table

TOKEN = re.compile(r"x_\{\d+\}|\[\d+\]!?|\\[a-zA-Z]+|\d+|\S")
MATRIX = re.compile(r"\\left\(\\begin\{array\}\{@\{\}c+@\{\}\}(.*?)\\end\{array\}\\right\)")


class Reader:
    def __init__(self, source, k):
        self.group = SU2k(k)
        self.source = re.sub(r"\\allowbreak |\\penalty500\{\}", "", source)
        self.caption = re.search(r"\\caption\{(.*)\}\\label", source)[1]
        self.names = {"i": I}
        definitions = re.findall(r"\$(\\varphi|x_\{\d+\}) = (.*?)\$", self.caption)
        definitions += re.findall(r"\$(x_\{\d+\}) ?= (.*?)\$", self.source)
        for name, text in definitions:
            self.names[name] = self.value(text)

    def value(self, text):
        """Juxtaposition binds tighter than a slash here, so a missing bracket would show."""
        tokens = [*TOKEN.findall(text.replace("{}[", "[")), "end"]

        def total():
            value = 0 if tokens[0] == "-" else quotient()
            while tokens[0] in "+-":
                value = value + quotient() if tokens.pop(0) == "+" else value - quotient()
            return value

        def quotient():
            value = power()
            while tokens[0] not in ("+", "-", ")", "}", "end", "/"):
                value *= power()
            if tokens[0] == "/":
                tokens.pop(0)
                value /= power()
            return value

        def power():
            value = atom()
            if tokens[0] == "^":
                tokens.pop(0)
                value **= atom()
            assert type(value) is Number
            return value

        def atom():
            token = tokens.pop(0)
            if token in "({":
                value = total()
                assert tokens.pop(0) == {"(": ")", "{": "}"}[token]
                return value
            if token[0] == "[":
                n = int(token.strip("[]!"))
                return self.group.q_factorial(n) if "!" in token else self.group.q_number(n)
            if token == r"\tfrac":
                return atom() / atom()
            if token in (r"\sqrt", r"\cdot"):
                return sqrt(atom()) if token == r"\sqrt" else atom()
            return Number(int(token)) if token.isdigit() else self.names[token]

        value = total()
        assert tokens == ["end"], text
        return value

    def spins(self, text):
        return tuple(self.value(x).to_fraction() for x in re.sub(r"\\[{}]", "", text).split(","))

    def matrix(self, text):
        if not (match := MATRIX.fullmatch(text)):
            return ((self.value(text),),)
        return tuple(tuple(map(self.value, row.split("&"))) for row in match[1].split("\\\\"))

    def rows(self, title):
        """The cells of each row in the columns whose title holds this text."""
        for panel in re.findall(r"\\rlap\{(.*?)\\bottomrule", self.source, re.S):
            if title in panel.splitlines()[0]:
                for line in panel.split(r"\midrule")[1].strip().splitlines():
                    yield re.findall(r"\$(.*?)\$", line)

    def loops(self):
        """J, j, Box''', lambda and G, whether they stand in a row or as equations."""
        if equations := re.findall(r"\$(?:2?[Jj]|\\Box'''|G|\\lambda) = (?!G)(.*?)\$", self.source):
            cells = [equations[n : n + 5] for n in range(0, len(equations), 5)]
        else:
            body = self.source.split(r"$G$ \\")[1].split(r"\bottomrule")[0]
            cells = [re.findall(r"\$(.*?)\$", line) for line in body.splitlines() if "$" in line]
        return [(*map(self.spins, row[:2]), *map(self.matrix, row[2:])) for row in cells]


def read_matrices(k, **options):
    values = options.pop("values", None)
    reader = Reader(table("f-matrices", k, **options).render(values=values), k)
    found = {}
    for *labels, e, f, matrix in reader.rows("matrices"):
        key = reader.spins(",".join(labels))
        assert key not in found
        found[key] = reader.spins(e), reader.spins(f), reader.matrix(matrix)
    return reader, found


@pytest.mark.parametrize(
    ("k", "options"),
    [
        *((k, {}) for k in (1, 2, 3, 4)),
        (5, {"classes": True}),
        (6, {"classes": True, "values": "radicals"}),
        (8, {"classes": True, "max_spin": 1.5}),
        (14, {"classes": True, "max_spin": 1, "values": "radicals"}),
        (9, {"classes": True, "max_spin": 1.5, "values": "brackets"}),
    ],
)
def test_f_matrices_lose_nothing(k, options):
    reader, found = read_matrices(k, **options)
    assert r"$1$ if a label is $0$ or $a+b+c+d \le k$, and otherwise $(-1)^{a+b+c+d-k}$" in (
        reader.caption
    )
    if options.get("classes"):
        assert "$(b,a,d,c)$ and $(c,d,a,b)$ have the matrix" in reader.caption
        for (a, b, c, d), (e, f, matrix) in list(found.items()):
            transposed = f, e, tuple(zip(*matrix, strict=True))
            for (w, x, y, z), image in ((a, b, c, d), (e, f, matrix)), ((a, d, c, b), transposed):
                found |= dict.fromkeys(
                    [(w, x, y, z), (x, w, z, y), (y, z, w, x), (z, y, x, w)], image
                )
    spins = [j for j in reader.group.spins() if j <= options.get("max_spin", k)]
    negative = set()
    for labels in itertools.product(spins, repeat=4):
        exact = reader.group.f_matrix(*labels)
        if len(exact.rows) == 1:
            sign = 1 if 0 in labels or sum(labels) <= k else (-1) ** int(sum(labels) - k)
            assert exact.entries == ((sign,),)
            negative |= {labels} if sign < 0 else set()
        elif exact.rows:
            assert found.pop(labels) == exact
    assert not found
    if k <= 3:
        line = re.search(r"that equal \$-1\$ have \$\(a,b,c,d\) =\$(.*)", reader.source)[1]
        assert set(map(reader.spins, re.findall(r"\$\((.*?)\)\$", line))) == negative


def expected_loops(k, factor):
    return [
        (
            (factor * x.control,),
            tuple(factor * j for j in x.spins),
            x.box,
            tuple((value,) for value in x.eigenvalues),
            x.g,
        )
        for x in tadpoles(SU2k(k))
    ]


@pytest.mark.parametrize("k", [1, 2, 3, 4])
def test_compact_moves_lose_nothing(k):
    reader = Reader(table("f-moves", k, compact=True).render(), k)
    amplitudes, gates = {}, {}
    for move, title in ("F1/F2", "$F_1$"), ("F3", "$F_3$"):
        for controls, transition, matrix, gate in reader.rows(title):
            old, new, controls = (
                [n / 2 for n in reader.spins(text)]
                for text in (*transition.split(r"\to"), controls)
            )
            sector = (move, *controls[:1] * (move == "F3"), *controls)
            assert sector not in gates
            block = reader.matrix(matrix)
            for (m, big), (n, small) in itertools.product(enumerate(new), enumerate(old)):
                amplitudes[*sector, small, big] = block[m][n]
            gates[sector] = completed(k, old, new, block) if gate == "U" else gate
    long = table("f-moves", k).rows
    assert amplitudes == {row[:7]: row[7] for row in long}
    assert gates == {row[:5]: getattr(row[8], "latex", row[8]) for row in long if row[8]}
    assert reader.loops() == expected_loops(k, 2)


def completed(k, old, new, block):
    """The gate U, as the caption describes it."""
    spins = [Fraction(n, 2) for n in range(k + 1)]
    pairs = list(zip(sorted({*old} - {*new}), sorted({*new} - {*old}), strict=True))
    exchanged = dict(pairs) | {y: x for x, y in pairs}

    def entry(to, start):
        if start in old:
            return block[new.index(to)][old.index(start)] if to in new else 0
        return int(to == exchanged.get(start, start))

    return tuple(tuple(entry(to, start) for start in spins) for to in spins)


@pytest.mark.parametrize("k", [2, 3, 7])
def test_g_moves_lose_nothing(k):
    assert Reader(table("g-move", k).render(), k).loops() == expected_loops(k, 1)


def test_a_list_of_symbols_keeps_its_order_through_columns_and_pages():
    made = table("f-symbols", 8, max_spin=1.5)
    reader = Reader(source := made.render(), 8)
    assert "(continued)" in source and r"\varphi" in source
    lines = [re.findall(r"\$(.*?)\$", x) for x in source.splitlines() if re.match(r"\$[^a]", x)]
    assert [tuple(map(reader.value, line)) for line in lines] == list(made.rows)


def test_the_reader_sees_a_wrong_entry():
    source = table("f-matrices", 3).render()
    for old, new in (r"(1+\sqrt{5})/2", r"(\sqrt{5}-1)/2"), (r"\varphi^{-1/2}", r"\varphi^{1/2}"):
        reader = Reader(source.replace(old, new), 3)
        assert reader.matrix(next(reader.rows("matrices"))[-1]) != (
            SU2k(3).f_matrix(*[0.5] * 4).entries
        )


def test_a_sign_that_breaks_the_rule_stops_the_table(monkeypatch):
    monkeypatch.setattr(matrices, "_sign", lambda k, labels: 1)
    with pytest.raises(ArithmeticError, match="breaks the rule"):
        table("f-matrices", 2).render()


@pytest.mark.parametrize(
    ("name", "k", "options", "pages"),
    [
        ("f-matrices", 3, {}, 1),
        ("f-matrices", 5, {"classes": True}, 1),
        ("f-moves", 2, {"compact": True}, 1),
        ("f-moves", 3, {"compact": True}, 2),
        ("f-symbols", 3, {}, 1),
    ],
)
def test_pages(pdflatex, name, k, options, pages):
    log = pdflatex(table(name, k, **options).render(standalone=True))
    assert f"({pages} page" in log.replace("\n", "") and "Overfull" not in log


def test_data_formats_hold_every_matrix():
    made = table("f-matrices", 3)
    assert len(made) == len(made.rows) == len(made.render("csv").splitlines()) - 1 == 96
    for *labels, rows, columns, entries in made.rows:
        a, b, c, d = (int(2 * j) for j in labels)
        for (m, e), (n, f) in itertools.product(enumerate(rows), enumerate(columns)):
            rough = reference.f_symbol(3, a, b, int(2 * e), c, d, int(2 * f))
            assert abs(reference.mp.mpf(entries[m][n]) - rough) < 1e-50
    assert len(str(made).splitlines()) == 2 + 2 * 8


def test_a_matrix_of_one_entry_is_no_q_number():
    for format in "latex", "markdown", "text":
        text = table("g-move", 2).render(format).split("G$-move")[-1]
        assert "[1]" not in text and "[0]" not in text and "bmatrix" not in text


def test_radicals_say_where_there_are_none(cli):
    note = "degree is not a power of two"
    for format in "latex", "markdown", "text":
        assert note in table("q-numbers", 5).render(format, values="radicals")
        assert note not in table("q-numbers", 15).render(format, values="radicals")
    result = cli("table", "q-numbers", "--k", "5..6", "--values", "radicals", "--format", "csv")
    assert note in result.stderr and "6,2,sqrt(2+sqrt(2))," in result.stdout
    assert "5,2,[2]," in result.stdout and note not in result.stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("f-moves --k 14", "use k <= 13"),
        ("f-moves --k 500 --compact", "use k <= 13"),
        ("f-moves --k 1..13", "transitions, past the limit of 100,000; ask for fewer levels"),
        ("f-matrices --k 900", "--max-spin"),
        ("f-matrices --k 15", "--classes"),
        ("six-j --k 2 --compact", "does not take compact"),
        ("q-numbers --k 255 --values radicals", "more than five deep"),
    ],
)
def test_refusals(cli, words, message):
    result = cli("table", *words.split())
    assert result.returncode == 2 and message in result.stderr
