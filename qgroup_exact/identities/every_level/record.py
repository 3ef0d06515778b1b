"""What `settle` keeps of a proof, and how that reads in an appendix."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from qgroup_exact.recoupling.unknown import latex
from qgroup_exact.recoupling.unknown.checker import Certificate
from qgroup_exact.recoupling.unknown.inequalities import Form


class Case(NamedTuple):
    """One region on which an equation holds. Its details are kept if a sum had to telescope."""

    names: Mapping[str, Form] = {}  # twice each label
    system: tuple[Form, ...] = ()
    certificate: Certificate | None = None


class Step(NamedTuple):
    """An equation, and the regions that together cover its labels."""

    equation: str
    cases: tuple[Case, ...]

    def latex(self) -> str:
        """Paragraphs that need amsmath, and `unknown.latex.NOTATION` before them."""
        long = [case for case in self.cases if case.certificate]
        short = len(self.cases) - len(long)
        lines = [rf"\texttt{{{_text(self.equation)}}}."]
        if short:
            lines[0] += (
                f" On {short} region{'s' * (short != 1)} of the labels, the two sides cancel "
                "once short sums are written out."
            )
        for names, system, certificate in long:
            assert certificate is not None
            symbols = {_symbol(name): form for name, form in names.items()}
            lines.append(f"Let {latex.conditions(system, _AT_LEAST, symbols)}.")
            lines.append(latex.certificate(certificate, symbols))
        return "\n\n".join(lines)


_AT_LEAST = r"\ge"


def _text(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9 ()\[\]+*/=,.;:!-]", lambda x: _character(x[0]), text)


def _character(x: str) -> str:
    return rf"\symbol{{{ord(x)}}}" if x.isascii() and x.isprintable() else "?"


def _symbol(name: str) -> str:
    if match := re.fullmatch(r"([A-Za-z])_?(\d*)('*)", name):
        return f"{match[1]}{f'_{{{match[2]}}}' * bool(match[2])}{match[3]}"
    return rf"\texttt{{{_text(name)}}}"
