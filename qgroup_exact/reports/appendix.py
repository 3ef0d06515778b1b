"""Proofs for every level, as an appendix in LaTeX."""

from collections.abc import Sequence

from qgroup_exact import __version__
from qgroup_exact.identities.every_level.expressions.latex import text
from qgroup_exact.identities.result import Proof
from qgroup_exact.recoupling.unknown.latex import NOTATION

_START = r"""\documentclass{article}
\usepackage[margin=25mm]{geometry}
\usepackage{amsmath}
\begin{document}
\appendix
% To use this in a paper, copy from here to \endgroup. It needs only amsmath.
\begingroup\raggedright\setlength{\parskip}{0.5\baselineskip}\setlength{\parindent}{0pt}
\section{Proofs for every level}
"""
_CONVENTIONS = r"""The level is any integer $k\ge0$, the spins are $0,\tfrac12,\dots,\tfrac k2$, and
a sum runs over all of them. With $q=e^{2\pi i/(k+2)}$, let
$[n]=(q^{n/2}-q^{-n/2})/(q^{1/2}-q^{-1/2})$ and $[n]!=[1][2]\cdots[n]$, and let
$(-1)^x=e^{i\pi x}$, $\theta_j=q^{j(j+1)}$ and $\Delta=2\sin\frac{\pi}{k+2}$.
Braces hold a $6j$ symbol, and
\[\begin{bmatrix}a&b&e\\c&d&f\end{bmatrix}=(-1)^{a+b+c+d}\sqrt{[2e+1][2f+1]}
\begin{Bmatrix}a&b&e\\c&d&f\end{Bmatrix}.\]
$N(a,b,c)$ is 1 if $a+b+c$ is an integer, at most $k$, and each of the three is at most the sum of
the others; else it is 0. A symbol is 0 unless $N=1$ for $(a,b,e)$, $(c,d,e)$, $(a,d,f)$ and
$(c,b,f)$. Likewise $\chi$ is 1 if its condition holds. A product with an $N$, a $\chi$ or a symbol
that is 0 is 0, whatever its other factors."""


def appendix(proofs: Sequence[Proof]) -> str:
    """A document with each step and certificate. What is not proved is said to be so."""
    shown: dict[str, str] = {}
    sections = [_section(proof, shown) for proof in proofs]
    credit = f"Each step was checked in exact arithmetic by qgroup-exact {text(__version__)}."
    notation = [NOTATION] * any(r"\langle" in x or "Q^" in x for x in sections)
    parts = [_START, _CONVENTIONS, *notation, *[credit] * any(proofs), *sections]
    return "\n\n".join([*parts, "\\endgroup\n\\end{document}\n"])


def _section(proof: Proof, shown: dict[str, str]) -> str:
    """`shown` names the section of each earlier step, whose certificates are not repeated."""
    lines = [rf"\subsection{{{text(proof.identity[:200])}}}", _paragraph("Claim", proof.claim)]
    if not proof:
        lines.append(_paragraph("Not proved", f"The verdict is {proof.verdict}."))
        details = str(proof.witness or proof.reason or "").splitlines()
        return "\n\n".join([*lines, *map(text, details)])
    lines.append(_paragraph("Method", f"{proof.method}."))
    if proof.lemmas:
        lines.append(_paragraph("It rests on", f"{', '.join(proof.lemmas)}."))
    for step in (x.latex() for x in proof.steps):
        start, _, rest = step.partition("\n\n")
        where = shown.setdefault(step, proof.identity)
        repeated = rest and where != proof.identity
        lines.append(f"{start} The rest is as for {text(where)}." if repeated else step)
    return "\n\n".join(lines)


def _paragraph(heading: str, words: str) -> str:
    return rf"\textbf{{{heading}:}} {text(words)}"
