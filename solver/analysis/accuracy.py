"""The error of each eigenvalue under QZ, the plain iteration and the polished one."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from solver.evaluators.qz import qz_eigenvalues
from solver.linalg.matching import finite_values, relative_errors
from solver.model.polynomial import MatrixPolynomial
from solver.planning.options import OptionKeywords, takes_options
from solver.running.solution import Solution, warn_if_unconverged
from solver.running.solve import AUTOMATIC, solve_quietly
from solver.support.digits import rounded_up
from solver.support.display import counted, html_table, readable
from solver.support.errors import InputError
from solver.support.precision import EPSILON

# Rounding to a double leaves up to this error, so none is reported as smaller.
FLOOR = EPSILON / 2
MAX_QZ_ORDER = 1500  # two runs of QZ then take about a minute
_PROVED_DIGITS = 20  # enough to find the nearest double
_PROOF_SECONDS = 2  # for det P, as estimated: a figure should not wait for longer


@dataclass(frozen=True, eq=False, repr=False)
class Accuracy:
    """The relative error of each eigenvalue under each method.

    Attributes
    ----------
    eigenvalues : ndarray
        The finite, nonzero ones, ascending in modulus.
    errors : mapping of str to ndarray
        For "QZ", "scaled QZ", "plain" and "polished": at least ε/2, and infinite where a
        method lost the eigenvalue.
    independent : bool
        If not, the polished values are themselves the reference. Their entry is then a
        bound from their inclusion disks, and any other error below that bound is uncertain.
    note : str
        The same in words, for a caption.

    Examples
    --------
    >>> from solver.accuracy import compare
    >>> list(compare([6, -5, 1]).errors)
    ['QZ', 'scaled QZ', 'plain', 'polished']
    """

    eigenvalues: np.ndarray
    errors: Mapping[str, np.ndarray]
    independent: bool
    note: str

    def summary(self) -> dict[str, tuple[float, float]]:
        """Each method's largest error and geometric mean.

        Returns
        -------
        dict of str to (float, float)
            By method.
        """
        return {
            method: (float(errors.max()), float(np.exp(np.log(errors).mean())))
            for method, errors in self.errors.items()
            if len(errors)
        }

    @property
    def _measured(self) -> dict[str, np.ndarray]:
        """The errors without the bounds, which would look worse beside them than they are."""
        return {k: v for k, v in self.errors.items() if self.independent or k != "polished"}

    def _rows(self) -> list[tuple[str, str, str]]:
        return [
            (name, readable(top), readable(mean))
            for name, (top, mean) in self.summary().items()
            if name in self._measured
        ]

    def __repr__(self) -> str:
        worst = "".join(f", {name} {pair[0]:.1e}" for name, pair in self.summary().items())
        return f"<Accuracy of {counted(len(self.eigenvalues), 'eigenvalue')}{worst}>"

    def _repr_html_(self) -> str:
        title = f"Relative errors of {counted(len(self.eigenvalues), 'eigenvalue')}"
        return html_table(title, ("method", "largest", "geometric mean"), self._rows(), self.note)


@takes_options(**AUTOMATIC)
def compare(polynomial: Any, reference: Any = None, **options: Unpack[OptionKeywords]) -> Accuracy:
    """Solve by QZ and by the iteration, plain and polished, and measure the errors of each.

    Parameters
    ----------
    polynomial : MatrixPolynomial or array_like
        P, or its coefficients in ascending order.
    reference : array_like, optional
        The true eigenvalues. By default, the polished values stand for them.
    **options
        For both runs of the iteration. See Other Parameters.

    Returns
    -------
    Accuracy
        The errors.

    Examples
    --------
    >>> largest, mean = compare([6, -5, 1], reference=[2, 3]).summary()["polished"]
    >>> largest < 2e-16
    True
    """
    polynomial = MatrixPolynomial(polynomial)
    order = polynomial.size * polynomial.degree
    given = None if reference is None else finite_values(reference, "reference")
    if given is not None and len(given) > order:
        raise InputError(f"reference has {len(given)} values, for only {order} eigenvalues.")
    given_options: dict[str, Any] = {**options}
    polished = warn_if_unconverged(solve_quietly(polynomial, **given_options | {"polish": True}))
    return _errors(polished, given, "the given reference values", given_options)


def compare_with_proof(polynomial: Any) -> Accuracy:
    """As `compare`, but against proved eigenvalues where those are quick to find."""
    polished = warn_if_unconverged(solve_quietly(polynomial))
    proved = None
    if polished._plan.problem.determinant.takes_at_most(_PROOF_SECONDS):
        with suppress(InputError):  # the proof is beyond the limits on work
            proved = np.array([complex(ball) for ball in polished.refined(_PROVED_DIGITS)], complex)
    return _errors(polished, proved, "eigenvalues that are proved in ball arithmetic", {})


def _errors(
    polished: Solution, given: np.ndarray | None, source: str, options: dict[str, Any]
) -> Accuracy:
    polynomial = polished.polynomial
    order = polynomial.size * polynomial.degree
    expected = polished.eigenvalues if given is None else given
    kept = np.flatnonzero(np.isfinite(expected) & (expected != 0))
    kept = kept[np.argsort(abs(expected[kept]), kind="stable")]

    computed, notes = {}, polished._idle_options
    if "polish" in options:
        notes.append("polish has no effect: the iteration is measured with it and without.")
    if polynomial._stack.underflows:
        notes.append("QZ is left out, because the coefficients span more than doubles can hold.")
    elif order <= MAX_QZ_ORDER:
        if polynomial.exact_entries:
            notes.append("QZ is given the nearest doubles, so its errors include that rounding.")
        computed["QZ"] = qz_eigenvalues(polynomial, scaled=False)
        computed["scaled QZ"] = qz_eigenvalues(polynomial, scaled=True)
    else:
        notes.append(f"QZ is left out, because it takes too long beyond order {MAX_QZ_ORDER}.")
    # How far the plain iteration falls short is the very thing being measured.
    # The diagonal form would bring its residuals in double-double.
    plain: dict[str, Any] = {"evaluator": "direct"} | options | {"polish": False}
    computed["plain"] = solve_quietly(polynomial, **plain).eigenvalues
    computed["polished"] = polished.eigenvalues
    errors = {name: relative_errors(values, expected[kept]) for name, values in computed.items()}
    if given is None:
        errors["polished"] = polished.error_bounds[kept] / abs(expected[kept])
        bound = readable(rounded_up(errors["polished"].max(initial=FLOOR)))
        notes.append(
            "The polished values are the reference, so their own errors are not measured. Their "
            f"disks bound them by {bound}, and any error below that is uncertain."
        )
    else:
        notes.append(
            f"Errors are measured against {source}. None is shown below {readable(FLOOR)}, "
            "which rounding to a double may leave."
        )
    floored = {name: np.maximum(values, FLOOR) for name, values in errors.items()}
    return Accuracy(expected[kept], floored, given is not None, " ".join(notes))
