import numpy as np
import pytest
import scipy.linalg

from solver.linalg import lapack


@pytest.mark.parametrize("imaginary", [0, 1j])
@pytest.mark.parametrize("order", [1, 2, 3, 70])
def test_calls_by_address_agree_with_scipy(order, imaginary):
    parts = np.random.default_rng(order).standard_normal((2, 2, order, order))
    a, b = parts[0] + imaginary * parts[1]
    values = lapack.pencil_eigenvalues(a.copy("F"), b.copy("F"))
    np.testing.assert_allclose(values, scipy.linalg.eigvals(a, b), rtol=1e-10)
    reduced = lapack.hessenberg(a.copy("F"))
    np.testing.assert_allclose(abs(reduced), abs(scipy.linalg.hessenberg(a)), atol=1e-10)
