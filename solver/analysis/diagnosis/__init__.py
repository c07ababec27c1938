"""Why a run is slow or stuck, as data."""

from solver.analysis.convergence import checked_index
from solver.analysis.diagnosis.ends import (
    drift,
    iteration_limit,
    multiple_eigenvalues,
    stops,
    wandering,
)
from solver.analysis.diagnosis.findings import KINDS, Evidence, Finding, Findings
from solver.analysis.diagnosis.starts import collisions, poor_start, symmetry_trap
from solver.running.stepper import EhrlichAberth

__all__ = ["KINDS", "Finding", "Findings", "diagnose"]

_CHECKS = (symmetry_trap, collisions, drift, poor_start, wandering, multiple_eigenvalues, stops)


def diagnose(run: EhrlichAberth) -> Findings:
    """What is wrong with the run so far.

    Parameters
    ----------
    run : EhrlichAberth
        It may be unfinished, and is not stepped.

    Returns
    -------
    list of Finding
        Causes before symptoms, and empty for a healthy run. Each has a `kind`, its
        `points`, `evidence`, a `remedy`, and `try_remedy()`.

    Examples
    --------
    >>> from solver import EhrlichAberth
    >>> stuck = EhrlichAberth([1, 0, 1], start=[0.3, 2.0], max_iterations=30)  # real starts
    >>> iterates = list(stuck)
    >>> [finding.kind for finding in diagnose(stuck)]
    ['symmetry-trap']
    """
    evidence = Evidence(run, checked_index(run, -1))
    findings = Findings()
    for check in _CHECKS:
        explained = evidence.points_of(findings)
        findings.extend(check(evidence, explained))
    if not findings:
        findings.extend(iteration_limit(evidence))
    return findings
