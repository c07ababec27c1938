"""What the notebooks' prose claims, each with a condition on the variables of that notebook."""

HELPERS = """
import numpy as np
from solver import EhrlichAberth, solve
from solver.accuracy import compare
from solver.bounds import pellet_rings
from solver.convergence import observed_orders

def distances(points, targets):
    return abs(np.asarray(points)[:, None] - targets).min(axis=1)

def length(run):
    return run.current.index
"""

CLAIMS = {
    "01": {
        "two guesses end at the root 1, and one root is never found": (
            "(abs(newton.current.points - 1) < 1e-9).sum() == 2"
            " and len(set(newton.current.points.round(6))) == 4"
        ),
        "the same guesses share out the roots": "len(set(aberth.current.points.round(6))) == 5",
        "Newton's step heads for the root 1. So does the neighbour below": (
            "abs(newton.current.points[:2] - 1).max() < 1e-9 and guesses[1].imag < guesses[0].imag"
            " and abs(step.new - 1) > abs(step.newton_target - 1)"
        ),
        "the order shows as a slope": (
            "[round(np.median(observed_orders(each))) for each in rules.values()] == [2, 3]"
        ),
        "usually saves a little": "length(orders['gauss-seidel']) < length(orders['jacobi'])",
    },
    "02": {
        "All 16 eigenvalues lie to the left": "(modes.eigenvalues.real < 0).sum() == 16",
        "most of the roots are visibly wrong": (
            "(distances(solve(expanded).eigenvalues, exact) > 0.05).mean() > 0.5"
            " and distances(solve(chain(40)).eigenvalues, exact).max() < 1e-13"
        ),
        "into the right half-plane": "solve(expanded).eigenvalues.real.max() > 0.1",
        "those *are* the roots of the coefficients": "solve(expanded).converged.all()",
        "Let us check against": "np.isclose(by_trace, by_roots, rtol=1e-13)",
        "From 4.29 to 6.02": "np.round(bicycle.stable_intervals, 2).tolist() == [[4.29, 6.02]]",
    },
    "03": {
        "hold 4, 6 and 10 eigenvalues, just as the polygon guessed": (
            "[r.count for r in pellet_rings(P)] == [c.count for c in near.circles] == [4, 6, 10]"
        ),
        "more than three times as many iterations": (
            "length(runs['polygon']) > 3 * length(runs['jensen'])"
        ),
        "more than ten orders of magnitude": (
            "np.ptp(np.log10(abs(solve(gallery.problem('unbalanced')).eigenvalues))) > 10"
        ),
        "just one circle": "len(EhrlichAberth(gallery.problem('unbalanced')).circles) == 1",
    },
    "04": {
        "in their twelfth digit is enough to merge the larger roots": (
            "all(abs(W(x).item()) < 1e-12 * abs(W(-x).item()) for x in np.linspace(10, 18, 161))"
        ),
        "at the level of rounding, yet some roots have lost more than ten digits": (
            "last_plain.backward_errors.max() < 1e-15"
            " and abs(last_plain.points / solution.eigenvalues - 1).max() > 2e-6"
        ),
        "one cluster holds all six roots. One iteration later, four disks stand alone": (
            "[sorted(sextic.history[i].cluster_sizes) for i in (0, 1)]"
            " == [[6] * 6, [1, 1, 1, 1, 2, 2]]"
        ),
        "all 18 roots to the last bit": "sorted(solution.eigenvalues) == list(range(1, 19))",
    },
    "05": {
        "a triple root gets about five digits": "4.5 < -np.log10(abs(crowd - 1).max()) < 5.5",
        "much of their error cancels": "abs(crowd.mean() - 1) < abs(crowd - 1).max() / 10",
        "Each end loses one rank, yet there are 3 zero eigenvalues and 2 infinite": (
            "[*lost, deflated.deflation.zeros, deflated.deflation.infinite] == [1, 1, 3, 2]"
        ),
        "three points crawl down towards 0 and two climb": (
            "np.histogram(abs(drifting.current.points), [0, 1e-3, 1e3, np.inf])[0].tolist()"
            " == [3, 10, 2]"
        ),
        "more than three times as long": "length(drifting) > 3 * length(deflated)",
        "The two runaways now converge to $-1$": "(abs(mapped.current.z + 1) < 1e-5).sum() == 2",
    },
    "06": {
        "6 roots in z": "paired.start_count == 6 and len(paired.current.points) == 12",
        "with 256 eigenvalues": "gallery.problem('butterfly').size * butterfly.degree == 256",
        "about half the evaluations": (
            "all(0.4 < runs[name].current.evaluations / runs['unstructured'].current.evaluations"
            " < 0.6 for name in ('naive', 'in z'))"
        ),
        "draws it as a star": "odd.history[0].points[~odd.history[0].moving].tolist() == [-1]",
        "the eigenvalues $0, 2, 3, \\dots, 10$": (
            "distances([0, *range(2, 11)], declared.current.points).max() == 0"
        ),
    },
    "07": {
        "fewer than ten evaluations": "(np.array(work) / degrees / 2 < 10).all()",
        "QZ loses more than ten digits on some eigenvalues": (
            "(worst := compare(flow).summary())['QZ'][0] > 2e-6"
        ),
        "scaling wins most of them back. The plain iteration does better still": (
            "worst['plain'][0] < worst['scaled QZ'][0] < 1e-10"
        ),
        "every method in double precision suffers": (
            "[e.max() > 1e-8 for e in compare(gallery.problem('wilkinson_pairs'), known).errors"
            ".values()] == [True, True, True, False]"
        ),
        "from one eigendecomposition": (
            "EhrlichAberth(gallery.problem('random', size=100, degree=2), start='auto',"
            " evaluator='auto').start == 'eig'"
        ),
        "has only three diagonals": "chain.bandwidths == (1, 1)",
        "Circles are poor starts here": (
            "solve(chain, start='polygon').evaluations > 2 * solve(chain).evaluations"
        ),
    },
    "08": {
        "less than half as many iterations": "2 * length(cured) < length(slow)",
        "have no real eigenvalue": "abs(solve(springs).eigenvalues.imag).min() > 1",
        "The step commutes with every symmetry": "diagnose(stuck)[0].kind == 'symmetry-trap'",
        "converges linearly": "diagnose(mine)[0].kind == 'multiple-eigenvalue'",
    },
    "09": {
        "whole coefficients of up to 34 digits": "len(str(max(p.coeffs()))) == 34",
        "20 roots have left the real axis": (
            "(rounded.eigenvalues.imag != 0).sum() == 20"
            " == sum(not ball.imag.contains(0) for ball in balls)"
        ),
        "Both answers are right to the last bit": (
            "sorted(exact.eigenvalues.real) == list(range(1, 31))"
            " and [complex(ball) for ball in balls] == rounded.eigenvalues.tolist()"
        ),
        "The worst roots lose about 70 bits": "round(max(lost.values())) == 70",
        "no disk stands alone. Most disks are larger than the whole picture": (
            "last_at[53].cluster_sizes.min() > 1 and np.median(last_at[53].radii) > 50"
            " and not last_at[53].moving.any()"
        ),
        "With 106 bits the points move again, and all 30 disks part": "apart.bits == 106",
        "the errors stall again, near $10^{-12}$": (
            "1e-13 < abs(last_at[106].points / run.current.points - 1).max() < 1e-11"
        ),
        "take more bits still, and end on the integers": (
            "run.current.bits > 106 and set(run.current.points) == set(range(1, 31))"
        ),
        "so the quotient is `nan`": "reach(x, 53).is_nan()",
        "within $10^{-12}$ of a point that is more than 5 above": (
            "reach(x, 106) < 1e-12 and x.imag > 5"
        ),
    },
}
