"""The Ehrlich-Aberth iteration in plain NumPy, to be read. Run it: python -m solver.textbook

P is an array of shape (k + 1, n, n) whose first and last matrices are regular, and p = det P has
N = n·k roots. The kernels take these same steps, but scaled, in batches, and with rounding bounded.
"""

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval


def starts(P: np.ndarray) -> np.ndarray:
    """n (j − i) points on a circle, for each edge from i to j of the Newton polygon."""
    n, k, norms = P.shape[1], len(P) - 1, np.linalg.norm(P, 2, axis=(1, 2))
    circles, i = [], 0
    while i < k:  # the next term to overtake term i, as |x| grows, ends the edge
        radii = {j: (norms[i] / norms[j]) ** (1 / (j - i)) for j in range(k, i, -1) if norms[j]}
        j = min(radii, key=lambda j: radii[j])
        angles = 2 * np.pi * (np.arange(n * (j - i)) + 0.27) / (n * (j - i))  # off the axes
        circles.append(radii[j] * np.exp(1j * (angles + i)))
        i = j
    return np.concatenate(circles)


def newton_correction(P: np.ndarray, x: complex) -> complex:
    """ν = p(x) / p'(x), by Jacobi's formula p'/p = tr(P⁻¹ P'). The determinant is not needed."""
    try:
        return 1 / np.trace(np.linalg.solve(polyval(x, P), polyval(x, polyder(P))))
    except np.linalg.LinAlgError:  # P(x) is singular, so x is an eigenvalue
        return 0


def sweep(P: np.ndarray, points: np.ndarray, update: str = "gauss-seidel") -> np.ndarray:
    """Move each point once. Gauss-Seidel order sees the new positions, and Jacobi the old."""
    new = points.astype(complex)
    for j, x in enumerate(points):
        others = np.delete(new if update == "gauss-seidel" else points, j)
        nu, A = newton_correction(P, x), np.sum(1 / (x - others))
        new[j] = x - nu / (1 - nu * A)  # the Aberth step
    return new


def inclusion_radii(P: np.ndarray, points: np.ndarray) -> np.ndarray:
    """N |W_j|. The disks hold all the eigenvalues, and c connected disks hold exactly c."""
    p = np.array([np.linalg.det(polyval(x, P)) for x in points])
    products = np.array([np.prod(x - np.delete(points, j)) for j, x in enumerate(points)])
    return len(points) * abs(p / (np.linalg.det(P[-1]) * products))


def solve(P: np.ndarray, update: str = "gauss-seidel", tolerance: float = 1e-10) -> np.ndarray:
    """Sweep until no point moves by more than the tolerance, relative to its modulus."""
    points = starts(P)
    for _ in range(500):
        points, old = sweep(P, points, update), points
        if (abs(points - old) <= tolerance * abs(points)).all():
            return points
    raise RuntimeError("The points are still moving after 500 sweeps.")


if __name__ == "__main__":
    masses = np.array([[[2, -1], [-1, 2]], [[0.4, 0], [0, 0.1]], [[1, 0], [0, 3]]])  # K, C, M
    eigenvalues = solve(masses)
    for x, radius in zip(eigenvalues, inclusion_radii(masses, eigenvalues), strict=True):
        print(f"{x:.12f} ± {radius:.0e}")
