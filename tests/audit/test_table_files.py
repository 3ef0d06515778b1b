"""Files as people save them give the same result as a clean one."""

import json
import math
import re
from types import SimpleNamespace

import numpy as np
import pytest

from qgroup_exact import SU2, SU2k
from qgroup_exact.audit import audit
from qgroup_exact.audit.reading import cells, columns, files

NAMES = [*"abecdf", "value"]
WRONG = 2, 2, 0, 2, 2, 2


@pytest.fixture
def rows(symbols):
    """The cells of level 3, with one wrong value, which a misread row would hide or multiply."""
    table = symbols(3)
    table[WRONG] = 0.25
    return [[*(n / 2 for n in labels), x] for labels, x in table.items()]


def text(rows, delimiter=",", header=NAMES, spin="{:g}".format, value=repr):
    lines = [[*map(spin, row[:6]), value(row[6])] for row in rows]
    return "".join(delimiter.join(line) + "\n" for line in [header] * bool(header) + lines)


def slash(j, bar="/"):
    return f"{2 * j:g}{bar}2" if j % 1 else f"{j:g}"


def each_line(edit, source):
    return "".join(edit(n, line) + "\n" for n, line in enumerate(source.splitlines()))


def records(rows):
    return [dict(zip(NAMES, row, strict=True)) for row in rows]


def run(tmp_path, content, k=3):
    path = tmp_path / "saved"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return audit(path, None if k is None else SU2k(k))


def check(report):
    assert (report.checked, report.missing, report.departures) == (120, 0, ())
    assert [(tuple(2 * j for j in x.labels), x.got) for x in report.wrong] == [(WRONG, 0.25)]


SAVED = {
    "clean": text,
    "bom": lambda r: text(r).encode("utf-8-sig"),
    "utf-16": lambda r: text(r, "\t").encode("utf-16"),
    "utf-16 unmarked": lambda r: text(r).encode("utf-16-be"),
    "code page": lambda r: ("Größen für k=3\n" + text(r).replace("-", "–")).encode("cp1252"),
    "cyrillic": lambda r: ("Символы, 2024\n" + text(r)).encode("cp1251"),
    "crlf": lambda r: text(r).replace("\n", "\r\n"),
    "cr": lambda r: text(r).replace("\n", "\r"),
    "semicolons": lambda r: "sep=;\n" + text(r, ";").replace(".", ","),
    "spaces and decimal commas": lambda r: text(r, "  ").replace(".", ","),
    "quoted": lambda r: each_line(lambda n, x: f'"{x}"', text(r, '","').replace(".", ",")),
    "padded": lambda r: text(r, " , "),
    "titles": lambda r: '# a "comment\nTable 1: k = 3,,,\n\n' + text(r) + ",,,\nTotal,120\n",
    "blank rows": lambda r: text(r).replace("\n", "\n\n,,,,,,\n"),
    "repeated header": lambda r: text(r[:50]) + text(r[50:]),
    "capitals": lambda r: text(r, header=[x.upper() for x in NAMES]),
    "value named F": lambda r: text(r, header=[*"abecdf", "F"]),
    "numbered": lambda r: text(r, header=["j1", "j2", "j3", "j4", "j5", "j6", "result"]),
    "reversed": lambda r: each_line(lambda n, x: ",".join(x.split(",")[::-1]), text(r)),
    "no header": lambda r: text(r, header=None),
    "title alone": lambda r: "F-symbols at level 3\n" + text(r, " ", header=None),
    "commented header": lambda r: (
        "# " + each_line(lambda n, x: " ".join(x.split()[::-1]), text(r, " "))
    ),
    "k column": lambda r: each_line(lambda n, x: x + (",3" if n else ",K"), text(r)),
    "k and no header": lambda r: each_line(lambda n, x: "3," + x, text(r, header=None)),
    "index and notes": lambda r: each_line(lambda n, x: f'{n or ""},{x},"a,\nb"', text(r)),
    "markdown": lambda r: each_line(
        lambda n, x: f"| {x} |" + "\n|--|--|" * (not n), text(r, " | ")
    ),
    "fractions": lambda r: text(r, spin=slash),
    "julia": lambda r: text(r, " ", spin=lambda j: slash(j, "//"), value="{} + 0.0im".format),
    "fortran": lambda r: text(r, " ", value=lambda x: f"{x:24.16E}".replace("E", "D")),
    "fortran complex": lambda r: text(r, " ", value="( {}, 0.0)".format),
    "mathematica": lambda r: text(r, "\t", value=lambda x: f"{x:.16e}".replace("e", "`*^")),
    "numpy reprs": lambda r: text(r, value="np.float64({})".format),
    "savetxt with k": lambda r: each_line(lambda n, x: "3.0e+00 " + x, text(r, " ", header=None)),
    "savetxt complex": lambda r: text(r, " ", None, *[lambda x: f" ({x + 0j:.18e})"] * 2),
    "equals signs": lambda r: text(r, " ", header=None, value="= {}".format),
    "unicode minus": lambda r: text(r).replace("-", "−"),
    "two parts": lambda r: text(r, header=[*"abecdf", "re", "im"], value="{},0".format),
    "json objects": lambda r: json.dumps(records(r), sort_keys=True),
    "json after a comment": lambda r: "// level 3\n" + json.dumps(r),
    "json lists": lambda r: json.dumps(r).encode("utf-16"),
    "json lines": lambda r: "\n".join(map(json.dumps, records(r))),
    "json columns": lambda r: json.dumps(dict(zip(NAMES, zip(*r, strict=True), strict=True))),
    "json wrapped": lambda r: json.dumps({"k": 3, "columns": NAMES, "data": r}),
    "json labels": lambda r: json.dumps([{"labels": x[:6], "value": [x[6], 0]} for x in r]),
    "json keys": lambda r: json.dumps({str(tuple(x[:6])): x[6] for x in r}),
}


@pytest.mark.parametrize("name", SAVED)
def test_saved_forms(tmp_path, rows, name):
    check(run(tmp_path, SAVED[name](rows)))


def test_passed_over_lines_are_reported(tmp_path, rows):
    assert "Passed over 3 lines of text: 1, 2, 126." in run(tmp_path, SAVED["titles"](rows)).notes


def test_unused_columns_are_reported(tmp_path, rows):
    content = text(rows, header=[*NAMES, "phase"], value="{},0.3".format)
    assert "Columns that were not used: 'phase'." in run(tmp_path, content).notes


def test_an_imaginary_part_in_a_later_object_is_not_lost(tmp_path, rows):
    objects = records(rows)
    objects[5]["im"] = 0.3
    with pytest.raises(ValueError, match="row 6: there is 'im', which row 1 lacks"):
        run(tmp_path, json.dumps(objects))


def test_numpy_files(tmp_path, rows):
    matrix, path = np.array(rows), tmp_path / "table.npy"
    for array in matrix, matrix.astype(">f4"), matrix + 0j, np.rec.fromrecords(rows, names=NAMES):
        np.save(path, array)
        check(audit(path, SU2k(3)))
    np.savez(tmp_path / "both.npz", labels=matrix[:, :6], values=matrix[:, 6], k=3)
    check(audit(tmp_path / "both.npz"))
    dense = np.zeros((4,) * 6)
    dense[tuple((2 * matrix[:, :6].T).astype(int))] = matrix[:, 6]
    np.save(path, dense)
    report = audit(path, SU2k(3))
    assert (report.checked, report.wrong_count) == (4096, 1)


def test_numpy_files_are_never_unpickled(tmp_path, rows):
    path = tmp_path / "table.npy"
    np.save(path, np.array(rows, object))
    with pytest.raises(ValueError, match="holds Python objects"):
        audit(path, SU2k(3))
    np.save(path, np.array(rows))
    whole = path.read_bytes()
    for damaged in whole[:-9], whole + whole, whole.replace(b"}", b"[", 1):
        with pytest.raises(ValueError, match="cannot be read"):
            run(tmp_path, damaged)


def test_a_k_column_selects_levels(tmp_path, symbols):
    lines = [
        f"{k},{text([[*np.divide(x, 2), y]], header=None)}"
        for k in (1, 2)
        for x, y in symbols(k).items()
    ]
    content = "k,a,b,e,c,d,f,value\n" + "".join(lines)
    assert run(tmp_path, content, None).checked == 44
    assert "Not audited: 8 rows at other levels." in run(tmp_path, content, 2).notes
    with pytest.raises(ValueError, match="no row at k = 3"):
        run(tmp_path, content, 3)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        *[
            (f"{date},0,0.5,0,0.5,0,1", "looks like a date")
            for date in ["02-Jan", "1-Feb", "Jan-02", "2024-01-02", "1/2/2024", "01.02.2024", 45293]
        ],
        ("2-Jan,2-Jan,2-Jan,2-Jan,2-Jan,2-Jan,1", "looks like a date"),
        ("1/3,0,0,0,0,0,1", "'1/3' is not a spin"),
        ("-1,0,0,0,0,0,1", "'-1' is not a spin"),
        ("x,0,0,0,0,0,1", "'x' is not a spin"),
        ("9000,0,0,0,0,0,1", "past the limit"),
        ("0,0,0,0,0,0,one", "'one' is not a number"),
        ("0,0,0,0,0,0,__import__('os')", "is not a number"),
        ("0,0,0,0,0,0,9**9**9**9", "is not a number"),
        ("0,0,0,0,0,0,1,0", "decimal comma"),
        ("0,0", "2 cells where 7"),
        ("0;0;0;0;0;0;1", "1 cells where 7"),
        ('0,0,0,0,0,0,"1', "quotation mark"),
    ],
)
@pytest.mark.parametrize("position", [1, 60])
def test_no_row_is_dropped(tmp_path, rows, line, message, position):
    lines = text(rows).splitlines()
    lines.insert(position, line)
    with pytest.raises(ValueError, match=f"line {position + 1}: .*{re.escape(message)}"):
        run(tmp_path, "\n".join(lines))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no rows"),
        ("a,b,e,c,d,f,value\n", "no rows"),
        ("[]", "no rows"),
        ("a,b,e,c,d,value\n0,0,0,0,0,1", "no column f"),
        ("a,b,e,c,d,f,x,y\n0,0,0,0,0,0,1,1", "name one 'value'"),
        ("a,b,e,c,d,f,value,Value\n0,0,0,0,0,0,1,1", "mean the same"),
        ("0,0,0,0,0,0,0,1\n1,0,0,0,1,1,1,1", "k or a row number"),
        ("0,0,0,0,0,0,1,000000\n1,1,0,1,1,0,0,618034", "decimal commas"),
        ("0,0,0,0,0,0,1.0,3\n1,1,0,1,1,0,0.618,3", "the last column may be k"),
        ('[{"a": 0, "b": 0', "line 1: this is not valid JSON"),
        ('[{"a": 0, "a": 1}]', "twice"),
        ("[[0,0,0,0,0,0,1], 5]", "row 2"),
        ("[" * 100_000, "nested too deeply"),
        (bytes(range(256)), "binary"),
    ],
    ids=lambda x: repr(x[:20]),
)
def test_unreadable_files_name_the_cause(tmp_path, content, message):
    with pytest.raises(ValueError, match=message):
        run(tmp_path, content)


@pytest.mark.parametrize("depth", [300, 900, 985, 995, 5000])
@pytest.mark.parametrize("brackets", [("[", "]"), ('{"a":0,"b":0,"c":0,"d":0,"e":0,"f":', "}")])
def test_deep_values_are_refused(tmp_path, depth, brackets):
    value = brackets[0] * depth + "1" + brackets[1] * depth
    for form in (
        "[[0,0,0,0,0,0,%s]]",
        '[{"labels": [0,0,0,0,0,0], "value": %s}]',
        "{F[0,0,0,0,0,0] -> %s}",
    ):
        with pytest.raises(ValueError, match=r"saved: \w"):
            run(tmp_path, form % value)


def test_thousands_of_repeated_headers(tmp_path, rows):
    check(run(tmp_path, json.dumps([NAMES] * 2000 + rows[:50] + [NAMES] + rows[50:])))
    check(run(tmp_path, text([]) * 2000 + text(rows)))


def test_a_long_stream_is_refused_before_its_end(monkeypatch):
    class Endless:
        given = 0

        def read(self, size):
            self.given += size
            return b"0,0,0,0,0,0,1\n" * (size // 14)

    monkeypatch.setattr(
        "sys.stdin", SimpleNamespace(isatty=lambda: False, buffer=(stream := Endless()))
    )
    with pytest.raises(ValueError, match="more than 2,000,000 rows"):
        audit("-")
    assert stream.given < 30 << 20


def test_size_limits(tmp_path, rows, monkeypatch):
    monkeypatch.setattr(columns, "MAX_ROWS", 100)
    with pytest.raises(ValueError, match="more than 100 rows"):
        run(tmp_path, text(rows))
    monkeypatch.setattr(files, "MAX_BYTES", 100)
    with pytest.raises(ValueError, match="past the limit"):
        run(tmp_path, text(rows))


@pytest.mark.parametrize(
    ("cell", "number"),
    [
        ("1.0D-3", 1e-3),
        ("1.2*^-3", 1.2e-3),
        ("0.1234-100", 0.1234e-100),
        ("-.5", -0.5),
        ("0.5+0.0im", 0.5),
        ("(1e-3-2e-3j)", 1e-3 - 2e-3j),
        ("2e-3i", 2e-3j),
        ("0.5 - 0.25*I", 0.5 - 0.25j),
        ("-1//6", -1 / 6),
        ("sqrt(2)/2", math.sqrt(0.5)),
        ("-1/Sqrt[2]", -math.sqrt(0.5)),
        ("zeta8^2 + 1/2", 0.5 + 1j),
        ("E(4)^3", -1j),
        ("2 I Exp[I Pi]/4", -0.5j),
        ("Root[-1 + #1^2 + #1^4 & , 2, 0]", 0.7861513777574233),
        ("-GoldenRatio^(-1/2)", -0.7861513777574233),
        ("2^(-1/4)*2^(1/4)", 1),
        ("Sqrt[(-1 + Sqrt[5])/2]", 0.7861513777574233),
        ("1/√2", math.sqrt(0.5)),
        ("Complex[0.5, -1/4]", 0.5 - 0.25j),
        ("0.618033988749895?", 0.618033988749895),
        ("-Inf", -math.inf),
    ],
)
def test_values(cell, number):
    value = cells.value(cell)
    assert complex(value.real, value.imag) == number


@pytest.mark.parametrize("cell", ["", "#NUM!", "#N/A", "*******", "-1.#IND00"])
def test_absent_values_are_findings(tmp_path, cell):
    path = tmp_path / "table.csv"
    path.write_text(f"a,b,e,c,d,f,value\n0,0,0,0,0,0,1\n1,1,1,1,1,1,{cell}\n2,2,2,2,2,2,NaN\n")
    assert [x.fault for x in audit(path, SU2()).wrong] == ["failure in place of a number", "NaN"]
