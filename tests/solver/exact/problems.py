"""Exact problems whose eigenvalues are known by other means, and checks against those."""

import itertools
import math
from fractions import Fraction

import numpy as np
from flint import acb, ctx, fmpq, fmpq_poly
from scipy.optimize import linear_sum_assignment

from solver import ComplexFraction, MatrixPolynomial, Status

X = fmpq_poly([0, 1])
ORACLE_BITS = 600


def rational(rng, largest=30):
    return fmpq(
        int(rng.integers(1, largest)) * int(rng.choice([-1, 1])), int(rng.integers(1, largest))
    )


def small_factor(rng):
    return X - rational(rng) if rng.random() < 0.6 else X**2 + rational(rng) * X + rational(rng)


def ill_conditioned(rng):
    step = fmpq(1, int(rng.integers(1, 12)))
    return [[math.prod(X - step * j for j in range(1, int(rng.integers(15, 45))))]]


def multiple(rng):
    powers = rng.integers(1, 9, rng.integers(1, 4))
    return [
        [math.prod(small_factor(rng) ** int(power) for power in powers) * X ** int(rng.integers(2))]
    ]


def clustered(rng):
    """Clusters of every width, from wide to far below the spacing of doubles, and nested."""
    p, centre = small_factor(rng), rational(rng)
    for _ in range(rng.integers(1, 4)):
        width = rational(rng) / 10 ** int(rng.choice([3, 8, 12, 14, 15, 16, 17, 25, 40]))
        p *= ((X - centre) ** int(rng.integers(1, 4)) - width ** int(rng.integers(1, 4))) ** int(
            rng.choice([1, 1, 2])
        )
        centre += width * int(rng.integers(2))
    return [[p]]


def paired(rng):
    p = (multiple, clustered)[rng.integers(2)](rng)[0][0]
    if p.degree() > 12:
        p = (X - 1) ** 2 - fmpq(1, 10 ** int(rng.integers(20, 40)))
    return [[p * (p(-X) if rng.random() < 0.5 else fmpq_poly(p.coeffs()[::-1]) * (X + 1))]]


def product(left, right):
    return [
        [
            sum(a * b for a, b in zip(row, column, strict=True))
            for column in zip(*right, strict=True)
        ]
        for row in left
    ]


def jordan_chains(rng):
    """Of unequal degrees, so that some eigenvalues are infinite."""
    n, shared = int(rng.integers(2, 5)), small_factor(rng)
    lower, diagonal, upper = (np.zeros((n, n), object) for _ in range(3))
    for i, j in np.ndindex(n, n):
        lower[i, j], upper[j, i] = (rational(rng) if i > j else fmpq(i == j) for _ in range(2))
        diagonal[i, i] = shared ** int(rng.integers(i == 0, 4)) * small_factor(rng) ** int(
            rng.integers(2)
        )
    return product(product(lower.tolist(), diagonal.tolist()), upper.tolist())


def skew(rng):
    p = (multiple, clustered)[rng.integers(2)](rng)[0][0]
    return [[0 * X, p], [-p, 0 * X]]


def free_chain(rng):
    """In doubles: springs with Rayleigh damping and no support, so K is singular up to rounding."""
    n = int(rng.integers(3, 6))
    stretch = np.diff(np.eye(n), axis=0)
    stiffness = stretch.T @ np.diag(rng.uniform(5e5, 1e6, n - 1)) @ stretch
    mass = np.diag(rng.uniform(0.3, 2, n) * (rng.random(n) < 0.8) + np.eye(n)[0])
    stack = np.array([stiffness, rng.choice([0, 0.01]) * mass + 1e-5 * stiffness, mass])
    entry = lambda i, j: fmpq_poly([fmpq(*c.as_integer_ratio()) for c in stack[:, i, j]])  # noqa: E731
    return [[entry(i, j) for j in range(n)] for i in range(n)]


def beyond_doubles(rng):
    unit = fmpq(10) ** int(rng.choice([-200, -90, 60, 150]))
    p = (multiple, ill_conditioned)[rng.integers(2)](rng)[0][0] * small_factor(rng) ** 2
    return [[p(X / unit)]]


FAMILIES = (
    ill_conditioned,
    multiple,
    clustered,
    paired,
    jordan_chains,
    skew,
    free_chain,
    beyond_doubles,
)


def determinant(rows):
    total = fmpq_poly()
    for order in itertools.permutations(range(len(rows))):
        swaps = sum(a > b for a, b in itertools.combinations(order, 2))
        total += (-1) ** swaps * math.prod(rows[i][j] for i, j in enumerate(order))
    return total


def instance(seed):
    """P, and its finite eigenvalues from FLINT's own root finder. Every third is complex."""
    rng = np.random.default_rng(seed)
    rows = FAMILIES[seed % len(FAMILIES)](rng)
    polynomial, turn = MatrixPolynomial(rows), acb(1)
    with ctx.workprec(ORACLE_BITS):
        if seed % 3 == 0:  # P((3 + 4i) x / 5)
            entries, turn, power = polynomial.exact_coefficients(), acb(3, 4) / 5, (1, 0)
            for matrix in entries:
                for place, value in np.ndenumerate(matrix):
                    matrix[place] = ComplexFraction(value * power[0], value * power[1])
                power = (
                    Fraction(3 * power[0] - 4 * power[1], 5),
                    Fraction(4 * power[0] + 3 * power[1], 5),
                )
            polynomial = MatrixPolynomial(entries)
        # Its root finder is slow for roots far from 1, and for factors that it has to part itself.
        p, found = determinant(rows), []
        for factor, count in p.factor()[1]:
            size = abs(factor[0] / factor.leading_coefficient()) or fmpq(1)
            unit = fmpq(2) ** ((size.p.bit_length() - size.q.bit_length()) // factor.degree())
            roots = fmpq_poly(factor)(unit * X).complex_roots()
            found += [(root * unit / turn, count) for root, _ in roots for _ in range(count)]
    return polynomial, found


def distances(points, truth):
    with ctx.workprec(ORACLE_BITS):
        high = np.array([complex(root) for root, _ in truth])
        low = np.array([complex(root - acb(x)) for (root, _), x in zip(truth, high, strict=True)])
    return abs((points[:, None] - high) - low)


def check_disks(iterate, truth):
    """Each connected group of c disks holds exactly c eigenvalues."""
    inside = distances(iterate.points, truth) <= iterate.radii[:, None]
    for label in np.unique(iterate.clusters):
        members = iterate.clusters == label
        assert inside[members].any(0).sum() == members.sum(), (iterate.index, iterate.stage)


def check_statuses(iterate, truth):
    doubles = np.array([complex(root) for root, _ in truth])
    for x, status in zip(iterate.points, iterate.status, strict=True):
        equal = abs(doubles - x) <= 2.0**-60 * abs(x)
        if status is Status.ROUNDED:
            assert equal.any(), (iterate.index, iterate.stage, x)
        if status is Status.MULTIPLE:
            counts = {truth[at][1] for at in np.flatnonzero(equal)}
            assert counts == {np.count_nonzero(iterate.points == x)}, (iterate.index, x)


def check_balls(balls, points, truth, digits):
    with ctx.workprec(ORACLE_BITS):
        apart = np.array([[not ball.overlaps(root) for root, _ in truth] for ball in balls])
        assert apart.shape == (len(truth),) * 2
        assert not apart[linear_sum_assignment(apart)].any()
        for ball, x in zip(balls, points, strict=True):
            assert ball.rad() * 10**digits <= abs(ball)
            assert abs(complex(ball) - x) <= 1e-12 * abs(x)
