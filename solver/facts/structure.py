"""Identities among the coefficients that pair the eigenvalues. Each class is one row of data."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from solver.facts.mirrors import (
    Mirror,
    Mirrors,
    adjoint,
    in_reverse,
    mirrors_of,
    reversed_transposed,
    transposed,
)
from solver.facts.problem import PreparedProblem
from solver.model.pairing import CONJUGATE_NOTE, NEGATION, RECIPROCAL, Pairing
from solver.model.polynomial import MatrixPolynomial
from solver.support.errors import InputError
from solver.support.precision import DOUBLE, EPSILON

_ROUGH = 1e-6  # an identity that holds this well is worth a notice
_PRODUCT_ERROR = 4 * EPSILON  # times n: what rounding leaves of AᵀJA − J
_LOG_ERROR = 64 * EPSILON  # relative error of a computed log det
_SYMPLECTIC_RESIDUAL = 1e-3  # beyond this, AᵀJA is not J however large the entries are
_TELLING_PROBE = 1e-3  # the rounding error up to which a probe can confirm a declared pairing
_LARGEST_LOG = 700  # its exponential is still a double
_NOT_ZERO = 1e-320  # keeps a zero coefficient from giving 0/0


@dataclass(frozen=True)
class Structure:
    """Why the eigenvalues pair.

    Attributes
    ----------
    name, identity : str
        The class of polynomials, and the identity that defines it.
    pairing : Pairing or None
        The map f. It is None where det P is a square, so that each eigenvalue is double.
    exact : bool
        False if the pairs hold only up to the rounding of the data.

    Examples
    --------
    >>> from solver import solve
    >>> structure = solve([2, -5, 2]).structure
    >>> structure.name, structure.pairs
    ('palindromic', '(x, 1/x)')
    """

    name: str
    identity: str
    pairing: Pairing | None
    exact: bool = True

    @property
    def pairs(self) -> str:
        """Such as "(x, −x)"."""
        return f"(x, {self.pairing.formula if self.pairing else 'x'})"


class _Class(NamedTuple):
    """The coefficients equal sign · mirror(coefficients), with x ↦ −x first if `alternating`."""

    structure: Structure
    mirror: Mirror
    sign: int
    alternating: bool = False

    def image(self, mirrors: Mirrors, c: np.ndarray) -> np.ndarray:
        image = self.sign * mirrors.image(self.mirror, c)
        if self.alternating:
            image[1::2] *= -1
        return image

    def holds(self, mirrors: Mirrors) -> bool:
        """Exactly. Rounding keeps an identity, so the doubles are asked first."""
        stack = mirrors.stack
        if not np.array_equal(stack.doubles, self.image(mirrors, stack.doubles)):
            return False
        return not stack.exact or np.array_equal(
            labels := stack.labelled(), self.image(mirrors, labels)
        )


_ALTERNATING = "alternating Hamiltonian/skew-Hamiltonian"
_CLASSES = (
    _Class(Structure("skew-symmetric", "P(x)ᵀ = −P(x)", None), transposed, -1),
    _Class(Structure("skew-Hamiltonian", "P(x)ᵀ J = J P(x)", None), adjoint, 1),
    _Class(Structure("palindromic", "xᵏ P(1/x) = P(x)", RECIPROCAL), in_reverse, 1),
    _Class(Structure("T-palindromic", "xᵏ P(1/x) = P(x)ᵀ", RECIPROCAL), reversed_transposed, 1),
    _Class(Structure("anti-palindromic", "xᵏ P(1/x) = −P(x)", RECIPROCAL), in_reverse, -1),
    _Class(
        Structure("anti-T-palindromic", "xᵏ P(1/x) = −P(x)ᵀ", RECIPROCAL), reversed_transposed, -1
    ),
    _Class(Structure("even", "P(−x) = P(x)ᵀ", NEGATION), transposed, 1, True),
    _Class(Structure("odd", "P(−x) = −P(x)ᵀ", NEGATION), transposed, -1, True),
    _Class(Structure(_ALTERNATING, "P(x)ᵀ J = J P(−x)", NEGATION), adjoint, 1, True),
    _Class(Structure(_ALTERNATING, "P(x)ᵀ J = −J P(−x)", NEGATION), adjoint, -1, True),
)
_MIRRORS = dict.fromkeys(row.mirror for row in _CLASSES)
_HAMILTONIAN = Structure("Hamiltonian matrix", "P(x) = A − xI with AᵀJ = −JA", NEGATION)


def _mismatch(coefficients: np.ndarray, image: np.ndarray) -> float:
    """The largest difference, relative to the coefficient in which it occurs."""
    sizes = np.maximum(abs(coefficients), abs(image)).max((1, 2))
    return float((abs(coefficients / 2 - image / 2).max((1, 2)) / (sizes / 2 + _NOT_ZERO)).max())


def _plausible_mirrors(maps: Mirrors) -> set[Any]:
    """The mirrors that keep the sizes of the entries of P₀: a quick way to rule most out."""
    c = maps.stack.doubles
    ends = abs(c[:: len(c) - 1])
    mirrors = list(filter(maps.has, _MIRRORS))
    images = abs(np.array([maps.image(mirror, ends)[0] for mirror in mirrors]))
    distances = abs(images - ends[0]).max((1, 2)).tolist()
    limit = _ROUGH * ends[0].max()
    return {mirror for mirror, far in zip(mirrors, distances, strict=True) if far <= limit}


def _standard_matrix(mirrors: Mirrors) -> np.ndarray | None:
    """A, if P(x) is a multiple of A − xI and of even size."""
    c = mirrors.stack.doubles
    if len(c) != 2 or mirrors.size % 2 or c[1, 0, 0] == 0:
        return None
    return -c[0] / c[1, 0, 0] if np.array_equal(c[1], c[1, 0, 0] * mirrors.identity()) else None


def _symplectic_mismatch(mirrors: Mirrors, entries: np.ndarray) -> float:
    matrix, inverse = mirrors.matrix(entries), mirrors.matrix(mirrors.image(adjoint, entries))
    scale = (abs(inverse) @ abs(matrix)).max()
    residual = abs(inverse @ matrix - mirrors.matrix(mirrors.identity())).max()
    return float(residual / scale) if residual < _SYMPLECTIC_RESIDUAL else math.inf


def _rough_notice(structure: Structure, mismatch: float) -> str:
    amount = f"{mismatch:.1e}" if mismatch else "less than doubles can show"
    return (
        f"The identity {structure.identity} ({structure.name}) holds only roughly, with a relative "
        f"mismatch of {amount}, so it is not used. To use it, make it exact."
    )


@np.errstate(over="ignore", invalid="ignore")  # an overflowing mismatch is no match
def find_structure(problem: PreparedProblem) -> tuple[Structure | None, list[str]]:
    """The first class whose identity holds exactly, or else notices of what nearly holds."""
    mirrors, notices = mirrors_of(problem.polynomial._stack), []
    matrix, plausible = _standard_matrix(mirrors), _plausible_mirrors(mirrors)
    stack, c = mirrors.stack, mirrors.stack.doubles
    for row in _CLASSES:
        if row.mirror not in plausible:
            continue
        structure = row.structure
        if row.holds(mirrors):
            return (
                _HAMILTONIAN
                if matrix is not None and structure.name == _ALTERNATING
                else structure,
                [],
            )
        if (mismatch := _mismatch(c, image := row.image(mirrors, c))) <= _ROUGH:
            notices.append(_rough_notice(structure, mismatch))
        elif np.iscomplexobj(c) and structure.pairing and np.array_equal(c, image.conj()):
            notices.append(f"Up to complex conjugation, P is {structure.name}. {CONJUGATE_NOTE}")

    # AᵀJA = J is not linear in A, so it can rarely be exact in doubles: rounding level must do.
    if matrix is not None and (mismatch := _symplectic_mismatch(mirrors, matrix)) <= _ROUGH:
        exact = problem.modular.has_pairing(RECIPROCAL)
        structure = Structure("symplectic matrix", "P(x) = A − xI with AᵀJA = J", RECIPROCAL, exact)
        if exact or (mismatch <= _PRODUCT_ERROR * stack.size and not stack.exact):
            return structure, [] if exact else [_imposed_notice(structure, mismatch)]
        notices.append(_rough_notice(structure, mismatch))
    return None, notices[:1]


def _imposed_notice(structure: Structure, mismatch: float) -> str:
    return (
        f"The pairs {structure.pairs} hold up to rounding (mismatch {mismatch:.1e}), and are "
        "imposed. The radii cover the difference; structure=None solves the data as stored."
    )


def pairing_ratios(problem: PreparedProblem, pairing: Pairing) -> tuple[np.ndarray, np.ndarray]:
    """p(f(x)) ((cx − a) / √(a² + bc))ⁿᵏ / p(x) at the probes, and what rounding could do to it.

    It is 1 throughout, or −1, if the eigenvalues pair.
    """
    x, evaluate = problem.probes, problem.evaluator(DOUBLE)
    here, there = evaluate(x), evaluate(pairing(x))
    stretch = problem.total * np.log((pairing.c * x - pairing.a) / pairing.root)
    logs = abs(here["log_det"]) + abs(stretch) + problem.total
    exponents = there["log_det"] + stretch - here["log_det"]
    ratios = np.exp(np.minimum(exponents.real, _LARGEST_LOG) + 1j * exponents.imag)
    return ratios, here["noise"] + there["noise"] + _LOG_ERROR * logs


def declared_structure(problem: PreparedProblem, pairing: Pairing) -> tuple[Structure, list[str]]:
    exact = problem.modular.has_pairing(pairing)
    identity = f"det P vanishes at x and at {pairing.formula} alike"
    structure = Structure("declared", identity, pairing, exact)
    if exact:
        return structure, []
    ratios, allowed = pairing_ratios(problem, pairing)
    mismatches = abs(ratios - (1 if ratios[allowed.argmin()].real > 0 else -1))
    if (mismatches <= allowed).all() and allowed.min() < _TELLING_PROBE:
        return structure, [_imposed_notice(structure, mismatches[allowed.argmin()])]
    raise InputError(
        f"The eigenvalues of this problem do not pair as {structure.pairs}: det P at x and at f(x) "
        f"show a relative mismatch of {mismatches.max():.1e}, where rounding explains "
        f"{allowed[mismatches.argmax()]:.0e}. Check a, b and c, or use structure='auto'."
    )


def detect(polynomial: Any) -> Structure | None:
    """The structure that a run with structure="auto" would use.

    Parameters
    ----------
    polynomial : MatrixPolynomial or array_like
        P, or its coefficients in ascending order.

    Returns
    -------
    Structure or None
        None unless an identity holds.

    Examples
    --------
    >>> detect([-2, 0, 1]).name, detect([1, 2, 3])
    ('even', None)
    """
    return find_structure(PreparedProblem(MatrixPolynomial(polynomial)))[0]


def squared_polynomial(polynomial: Any) -> MatrixPolynomial:
    """The explicit M(z) of an even P: skew-Hamiltonian, with det M(x²) = (det P(x))².

    Parameters
    ----------
    polynomial : MatrixPolynomial or array_like
        An even one: P(−x) = P(x)ᵀ.

    Returns
    -------
    MatrixPolynomial
        M, of twice the size.

    Examples
    --------
    >>> squared_polynomial([-2, 0, 1])(5).tolist()
    [[3.0, 0.0], [0.0, 3.0]]
    """
    polynomial = MatrixPolynomial(polynomial)
    even = next(row for row in _CLASSES if row.structure.name == "even")
    if not even.holds(mirrors_of(polynomial._stack)):
        raise InputError("M(z) needs an even polynomial, P(−x) = P(x)ᵀ, and this one is not even.")
    c = polynomial.exact_coefficients() if polynomial.exact_entries else polynomial.coefficients
    p = np.pad(c, ((1, 2), (0, 0), (0, 0)))  # p[j + 1] is P_j
    middles = range(1, len(c) + 2, 2)
    return MatrixPolynomial([np.block([[p[j], p[j - 1]], [p[j + 1], p[j]]]) for j in middles])
