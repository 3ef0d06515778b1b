"""`qgroup-exact symbol`, for every kind and group."""

import pytest

from qgroup_exact.cli.main import main


@pytest.mark.parametrize(
    ("words", "shown"),
    [
        ("--k 10 6j 1 1 1 --digits 5 1 1 1", "exact:   (2*sqrt(3)-3)/3\ndecimal: 0.15470\n"),
        ("twist 1/2 --k 2 --digits 3", "exact:   exp(3*pi*i/8)\ndecimal: 0.383+0.924i\n"),
        ("twist 2 --k 2", "The spin 2 is above k/2."),
        ("r 1/2 1/2 0 --k 2 --latex", r"e^{5\pi i/8}"),
        ("s 1/2 1 --k 2", "exact:   -sqrt(2)/2\n"),
        ("binomial 5 2 --undeformed", "exact:   10\n"),
        ("cg 1/2 1/2 1/2 -1/2 1 0 --k 7", "exact:   q^(-1/4)/sqrt([2])\n"),
        ("cg 1 1 1 0 1 0 --k 7", "because m1 + m2 is not m."),
        ("3j 50 1/2 99/2 50 -1/2 -99/2 --undeformed", "exact:   -sqrt(101)/101\n"),
        ("3j 1 1 1 2 -2 0 --generic", "the spin 1 has no projection 2."),
        ("9j 1/2 1/2 0 1/2 3/2 1 0 1 1 --undeformed", "exact:   1/6\n"),
        ("9j 1 1 0 1 1 0 0 0 1 --k 4", "The triad (0, 0, 1) is not admissible."),
        ("6j 1 1 1 1 1 1 --generic", "in SU2q()\nformula: ([5]-1)/[4]!\n"),
        ("6j 1 1 1 1 1 1 --generic --k 10", "at k = 10\nexact:   (2*sqrt(3)-3)/3\n"),
        ("6j 1 1 1 1 1 1 --q 1 --digits 30", f"decimal: 0.1{'6' * 28}7 at q = 1\n"),
        ("twist 1 --q 0.1 --digits 25", f"decimal: 0.01{'0' * 24} at"),
        ("twist 1 --q -1+2i --digits 2", "decimal: -3.0-4.0i at"),
        ("twist 100 --q 10 --digits 2", "decimal: 1.0e+10100 at"),
        ("twist 100 --q 0.1 --digits 2", "decimal: 1.0e-10100 at"),
    ],
)
def test_it_prints(capsys, words, shown):
    assert main(["symbol", *words.split()]) == 0
    assert shown in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("3j 1 1 1 1/3 0 0 --k 3", "the projection '1/3'"),
        ("binomial 3/2 1 --k 3", "n = 3/2, m = 1; use integers"),
        ("twist 1 --q 2 --k 3", "exclude --q"),
        ("twist 1 --generic --undeformed", "--q 1"),
        ("twist 1 --q two", "'two' is not a finite number"),
        ("twist 1 --q 2 --digits 0", "digits"),
        ("s 0 0 --generic", "no S-matrix"),
        ("6j 1 1 1 1 1 1 --generic --k 2", "the triad (1, 1, 1) is not admissible"),
        ("6j 60 60 60 60 60 60 --generic", "up to 50"),
    ],
)
def test_it_refuses(capsys, words, message):
    assert main(["symbol", *words.split()]) == 2
    printed = capsys.readouterr()
    assert message in printed.err and not printed.out
