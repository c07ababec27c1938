"""Notices of the options that were set, and that cannot change this run."""

from __future__ import annotations

from typing import TYPE_CHECKING

from solver.evaluators import EVALUATORS, direct

if TYPE_CHECKING:
    from solver.planning.plan import Plan


def idle_options(plan: Plan) -> list[str]:
    options, problem = plan.options, plan.problem
    rule = f"rule={plan.rule.name!r}"
    unpaired = "no pairs (x, f(x)) are in use"
    skipped = (
        options.polish
        and plan.diagonal_evaluator
        and "the diagonal form takes the place of double precision"
    )
    reasons = {
        "radius": not plan.start.takes_radius and "it is for start='circle'",
        "seed": not options.jitter and "it is for jitter, which is 0",
        "update": not plan.rule.order_matters and f"with {rule} no moving point feels another",
        "variant": not plan.pairing and unpaired,
        "odd": (skipped if problem.total % 2 else "n·k is even") if plan.pairing else unpaired,
        "stop": skipped,
        "tolerance": skipped
        or (
            options.stop == "condition"
            and problem.polynomial.size == 1
            and options.tolerance != 1
            and "the condition number of a 1×1 matrix is always 1"
        ),
        "deflate": not (problem.deflation.zeros or problem.deflation.infinite)
        and "no eigenvalue is zero or infinite",
        "evaluator": _why_unused(plan),
    }
    return [
        f"{name}={value!r} has no effect: {reasons[name]}."
        for name, value in options.changed().items()
        if reasons.get(name)
    ]


def _why_unused(plan: Plan) -> str:
    kind = EVALUATORS.get(plan.options.evaluator, direct.KIND)
    if (
        kind is direct.KIND
        or plan.diagonal_evaluator
        or plan.first_stage.preliminary
        or plan.problem.offer.others
    ):
        return ""
    if kind.preliminary and plan.rule.for_comparison:
        return "it is for Aberth's rule"
    return "it does not suit this polynomial"
