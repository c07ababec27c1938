import pytest
from scipy.optimize import linear_sum_assignment

from solver import InputError, load, solve
from solver.formats import parse
from solver.support.precision import EPSILON
from tests.support import as_complex, names_in, reference, shared


@pytest.mark.filterwarnings("ignore::solver.ConvergenceWarning")
@pytest.mark.parametrize("name", names_in("mpsolve", "reference.json"))
def test_the_disks_contain_the_reference_roots(name):
    entry, path = reference("mpsolve", "reference.json")[name], shared("mpsolve", f"{name}.pol")
    if "error" in entry:
        with pytest.raises(InputError, match="holds no coefficients"):
            load(path)
        return
    # These references are the roots of the coefficients rounded to doubles.
    solution, roots = solve(load(path).rounded()), as_complex(entry["eigenvalues"])
    assert len(solution.eigenvalues) == len(roots) == entry["degree"]
    # The reference roots are themselves rounded, by up to half a unit in each part.
    reach = solution.radii + EPSILON / 2 * abs(roots)[:, None]
    inside = abs(roots[:, None] - solution.eigenvalues) <= reach
    # Each root lies in a disk of a cluster, and a cluster has as many roots as disks.
    in_cluster = inside @ (solution.clusters[:, None] == solution.clusters)
    assert in_cluster[linear_sum_assignment(in_cluster, maximize=True)].all()
    distances = abs(roots[:, None] - solution.eigenvalues) / abs(roots)[:, None]
    assert solution.converged.any() and (distances.min(axis=0)[solution.converged] < 1e-12).all()


def test_mpsolve_numbers_beyond_doubles_are_scaled():
    reading = parse("drf 0 1 -3e400 1e400")
    constant, linear = reading.polynomial.coefficients.ravel()
    assert constant / linear == pytest.approx(-3, rel=4e-16)
    assert "does not move the roots" in reading.notices[0]
