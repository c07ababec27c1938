"""An example of each structure. Every identity holds exactly in doubles."""

from functools import partial

import numpy as np

from solver.gallery.entries import (
    MAX_SIZE,
    SEED,
    Entry,
    Parameter,
    degree,
    disguised,
    integer_product,
    size,
)
from solver.gallery.teaching import random
from solver.model.pairing import Pairing

# Entries of a symplectic factor are multiples of this, so that three factors multiply exactly.
FACTOR_GRID = 2.0**-8


def palindromic(size: int, degree: int, seed: int, sign: int, transpose: bool) -> np.ndarray:
    stack = random(size, degree, seed)
    return stack + sign * (stack.mT if transpose else stack)[::-1]


def alternating(size: int, degree: int, seed: int, sign: int) -> np.ndarray:
    """Symmetric and skew-symmetric coefficients in turn; P₀ is symmetric for sign 1."""
    stack = random(size, degree, seed)
    return stack + sign * (-1.0) ** np.arange(degree + 1)[:, None, None] * stack.mT


def skew_symmetric(size: int, degree: int, seed: int) -> np.ndarray:
    stack = random(size, degree, seed)
    return stack - stack.mT


def alternating_hamiltonian(size: int, degree: int, seed: int) -> np.ndarray:
    return _times_j(alternating(size, degree, seed, sign=1))


def skew_hamiltonian(size: int, degree: int, seed: int) -> np.ndarray:
    return _times_j(skew_symmetric(size, degree, seed))


def hamiltonian_matrix(size: int, seed: int) -> list[np.ndarray]:
    return [alternating_hamiltonian(size, 0, seed)[0], -np.eye(size)]


def symplectic_matrix(size: int, seed: int) -> list[np.ndarray]:
    """A product of three shears [I S; 0 I] or [I 0; S I], each with a symmetric S."""
    half = size // 2
    blocks = random(half, 2, seed) / np.sqrt(2 * half)
    a, b, c = np.round((blocks + blocks.mT) / FACTOR_GRID) * FACTOR_GRID
    identity, zero = np.eye(half), np.zeros((half, half))

    def shear(block: np.ndarray) -> np.ndarray:
        return np.block([[identity, block], [zero, identity]])

    return [shear(a) @ shear(b).T @ shear(c), -np.eye(size)]


def wilkinson_pairs(degree: int) -> np.ndarray:
    """det W is θ(x)·θ((x+1)/(x−1)) with the denominators cleared, for θ = x(x−2)…(x−k)."""
    roots = (0, *range(2, degree + 1))
    return disguised(
        integer_product(*([-root, 1] for root in roots)),
        integer_product(*([1 + root, 1 - root] for root in roots)),
    )


def _times_j(stack: np.ndarray) -> np.ndarray:
    half = stack.shape[1] // 2
    return np.concatenate([stack[:, half:], -stack[:, :half]], axis=1)


def _even_size(default: int) -> Parameter:
    description = "The size n of the matrices, an even number."
    return Parameter("size", default, 2, MAX_SIZE, description, tuple(range(2, MAX_SIZE + 1, 2)))


_structure = partial(Entry, theme="Structures")

ENTRIES = (
    _structure(
        "palindromic",
        "Palindromic",
        "The coefficients read the same in both directions, so eigenvalues pair as (x, 1/x). "
        "One point moves in z = x + 1/x, and its two preimages move on either side of the unit "
        "circle, or meet it together.",
        (size(3), degree(4), SEED),
        partial(palindromic, sign=1, transpose=False),
    ),
    _structure(
        "t_palindromic",
        "T-palindromic",
        "Reversing the coefficients transposes them, which again pairs x with 1/x. "
        "When n·k is odd, as here, one eigenvalue must be its own partner: "
        "it is known to be −1 and never moves.",
        (size(3), degree(5), SEED),
        partial(palindromic, sign=1, transpose=True),
    ),
    _structure(
        "anti_palindromic",
        "Anti-palindromic",
        "Reversing the coefficients changes their sign, so P(1) = 0 and the eigenvalue 1 is "
        "there n times, as is −1 when the degree is even. Those are deflated, and the rest pair "
        "as (x, 1/x).",
        (size(3), degree(5), SEED),
        partial(palindromic, sign=-1, transpose=False),
    ),
    _structure(
        "anti_t_palindromic",
        "Anti-T-palindromic",
        "Reversing the coefficients gives minus their transposes, and eigenvalues pair as "
        "(x, 1/x). With an odd size and an even degree, both fixed points 1 and −1 are "
        "eigenvalues known in advance.",
        (size(3), degree(6), SEED),
        partial(palindromic, sign=-1, transpose=True),
    ),
    _structure(
        "even",
        "Even",
        "Symmetric and skew-symmetric coefficients alternate, so P(−x) = P(x)ᵀ and eigenvalues "
        "pair as (x, −x). Make both size and degree odd, and the one left over goes to infinity.",
        (size(4), degree(4), SEED),
        partial(alternating, sign=1),
    ),
    _structure(
        "odd",
        "Odd",
        "Here P(−x) = −P(x)ᵀ, and eigenvalues pair as (x, −x). "
        "A skew-symmetric P₀ of odd size is singular, so one eigenvalue sits at 0 from the start.",
        (size(3), degree(5), SEED),
        partial(alternating, sign=-1),
    ),
    _structure(
        "alternating_hamiltonian",
        "Hamiltonian and skew-Hamiltonian in turn",
        "This is an even polynomial multiplied by J, with the same pairs (x, −x). "
        "Its real coefficients add the conjugates, so look for eigenvalues in fours.",
        (_even_size(6), degree(3), SEED),
        alternating_hamiltonian,
    ),
    _structure(
        "skew_symmetric",
        "Skew-symmetric",
        "The determinant is a perfect square q², so every eigenvalue is double. "
        "Iterating on q keeps the cubic rate; switch the structure off to see it turn linear.",
        (_even_size(4), degree(4), SEED),
        skew_symmetric,
    ),
    _structure(
        "skew_hamiltonian",
        "Skew-Hamiltonian",
        "Multiplied by J the coefficients are skew-symmetric, so every eigenvalue is double. "
        "Each point that you see stands for two, and needs one evaluation a step.",
        (_even_size(6), degree(3), SEED),
        skew_hamiltonian,
    ),
    _structure(
        "symplectic_matrix",
        "Symplectic matrix",
        "The eigenvalues of a symplectic matrix S, the roots of det(S − xI), pair as (x, 1/x). "
        "Those on the unit circle have real z = x + 1/x, between −2 and 2.",
        (_even_size(12), SEED),
        symplectic_matrix,
    ),
    _structure(
        "hamiltonian_matrix",
        "Hamiltonian matrix",
        "The eigenvalues of a Hamiltonian matrix H, the roots of det(H − xI), pair as (x, −x). "
        "The iteration in z = x² keeps that symmetry exactly, which rounding in QZ does not.",
        (_even_size(12), SEED),
        hamiltonian_matrix,
    ),
    _structure(
        "wilkinson_pairs",
        "Wilkinson-like pairs",
        "The eigenvalues 0, 2, 3, …, k each have the partner (x + 1)/(x − 1), a pairing that has "
        "to be declared. The partners crowd together above 1, where QZ loses many digits, and 2 "
        "and 3 are each other's, which makes them double.",
        (degree(10, minimum=2, maximum=14),),
        wilkinson_pairs,
        {"structure": Pairing(1, 1, 1)},
        credit="After the W(x) of Bini and Noferini (Linear Algebra Appl. 439, 2013).",
    ),
)
