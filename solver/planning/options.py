"""The options of a run, checked once."""

import difflib
import inspect
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any, Literal, TypedDict, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from solver.evaluators import EVALUATORS
from solver.model.mobius import Mobius
from solver.model.pairing import CONJUGATE_NOTE, Pairing
from solver.planning.rules import RULES
from solver.planning.starts import STARTS
from solver.support.errors import InputError
from solver.support.lazy import KeepsFrozen, frozen
from solver.support.precision import HUGE, TINY

CHOICES = {
    "start": tuple(STARTS),
    "update": ("gauss-seidel", "jacobi"),
    "rule": tuple(RULES),
    "variant": ("z", "naive"),
    "odd": ("divide", "multiply"),
    "stop": ("auto", "condition", "backward-error"),
    "evaluator": (*EVALUATORS, "auto"),
}
# name: (kind, smallest, largest, what it must be)
_NUMBERS: dict[str, tuple[type, float, float, str]] = {
    "radius": (Real, TINY, HUGE, "a positive number"),
    "rotation": (Real, -1e6, 1e6, "an angle in radians"),
    "jitter": (Real, 0, 10, "a number from 0 to 10"),
    "seed": (Integral, 0, math.inf, "a whole number, 0 or more"),
    "tolerance": (Real, 0, 1, "a number from 0 to 1"),
    "correction_tolerance": (Real, 0, 1, "a number from 0 to 1"),
    "max_iterations": (Integral, 0, math.inf, "a whole number, 0 or more"),
}


@dataclass(frozen=True, eq=False)
class Options(KeepsFrozen):
    """Every keyword of `EhrlichAberth` and `solve`. Their help takes its text from here.

    Other Parameters
    ----------------
    start : {"polygon", "circle", "rouche", "jensen", "qz", "eig", "halves", "auto"} or array_like
        Where the points start: on circles from the Newton polygon, on one circle, in Pellet's
        rings, by Jensen's formula, at QZ's values, at those of the diagonal form, at those of the
        two halves of a band (divide and conquer), as a cost model prefers, or at these points.
    radius : float, optional
        The radius of start="circle", by default 1.
    rotation : float
        A turn of all starting points, in radians.
    jitter : float
        Their relative random scatter.
    seed : int
        The seed of that scatter.
    update : {"gauss-seidel", "jacobi"}
        Whether a point sees the new positions of those before it, or all move at once.
    rule : {"aberth", "newton", "deflation", "durand-kerner"}
        The correction. The last three are for comparison.
    structure : "auto", None or Pairing
        Detect pairs (x, f(x)) of eigenvalues, ignore them, or declare them.
    variant : {"z", "naive"}
        Iterate on pairs in the variable z, or update half the points in x and mirror the rest.
    odd : {"divide", "multiply"}
        For pairs and odd n·k: divide the forced eigenvalue x₀ out, or multiply P by (x − x₀).
    stop : {"auto", "condition", "backward-error"}
        The test that stops a point in double precision.
    tolerance : float, optional
        Of that test, by default 2ε.
    correction_tolerance : float, optional
        The relative correction at which a point stops, by default 4ε.
    polish : bool
        Whether to go on beyond double precision, to the last bit.
    deflate : bool
        Whether to take out the eigenvalues at 0 and ∞. If not, points drift there.
    mobius : None, True or (α, β, γ, δ)
        Work in z, where x = (αz + β) / (γz + δ). True chooses a map.
    evaluator : {"direct", "hessenberg", "diagonal", "auto"}
        How p'/p is found: from P itself (along its band, if it has one), first from a reduced
        linearization, from one eigendecomposition as far as that can be proved, or by cost.
    max_iterations : int, optional
        When to give up. The default grows with the problem.
    """

    start: Any = "polygon"
    radius: float | None = None
    rotation: float = 0.0
    jitter: float = 0.0
    seed: int = 0
    update: str = "gauss-seidel"
    rule: str = "aberth"
    structure: Any = "auto"
    variant: str = "z"
    odd: str = "divide"
    stop: str = "auto"
    tolerance: float | None = None
    correction_tolerance: float | None = None
    polish: bool = True
    deflate: bool = True
    mobius: Any = None
    evaluator: str = "direct"
    max_iterations: int | None = None

    @classmethod
    def checked(cls, **given: Any) -> "Options":
        return cls(**{name: _check(name, value) for name, value in given.items()})

    def changed(self) -> dict[str, Any]:
        """The options that differ from the stepper's defaults, ready to pass on."""
        values = {name: getattr(self, name) for name in _DEFAULTS}
        return {
            name: value
            for name, value in values.items()
            if isinstance(value, np.ndarray) or value != _DEFAULTS[name]
        }


class OptionKeywords(TypedDict, total=False):
    """The fields of `Options`, in the form from which editors and type checkers complete them."""

    start: str | ArrayLike
    radius: float | None
    rotation: float
    jitter: float
    seed: int
    update: Literal["gauss-seidel", "jacobi"]
    rule: str
    structure: Literal["auto"] | Pairing | None
    variant: Literal["z", "naive"]
    odd: Literal["divide", "multiply"]
    stop: Literal["auto", "condition", "backward-error"]
    tolerance: float | None
    correction_tolerance: float | None
    polish: bool
    deflate: bool
    mobius: bool | Sequence[complex] | None
    evaluator: str
    max_iterations: int | None


T = TypeVar("T")
_DEFAULTS = {field.name: field.default for field in fields(Options)}


def takes_options(**defaults: Any) -> Callable[[T], T]:
    """Spell out `**options` in the signature and the help of a function or a class."""

    def decorate(target: Any) -> Any:
        function = vars(target)["__init__"] if isinstance(target, type) else target
        signature = inspect.signature(function)
        *own, _ = signature.parameters.values()
        keywords = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default)
            for name, default in (_DEFAULTS | defaults).items()
        ]
        function.__signature__ = signature.replace(parameters=own + keywords)
        if target.__doc__:  # python -OO has none
            text = inspect.cleandoc(Options.__doc__ or "").partition("\n\n")[2]
            head, examples, tail = inspect.cleandoc(target.__doc__).partition("Examples\n---")
            target.__doc__ = f"{head}{text}\n\n{examples}{tail}"
        return target

    return decorate


def _check(name: str, value: Any) -> Any:
    if name not in _DEFAULTS:
        close = difflib.get_close_matches(name, _DEFAULTS, n=1)
        advice = f"Did you mean {close[0]}?" if close else f"They are: {', '.join(_DEFAULTS)}."
        raise InputError(f"There is no option {name!r}. {advice}")
    if value is None and _DEFAULTS[name] is None:
        return None
    if name == "start" and not isinstance(value, str):
        return _start_points(value)
    if name in CHOICES:
        if not isinstance(value, str) or value not in CHOICES[name]:
            allowed = ", ".join(map(repr, CHOICES[name]))
            extra = ", or an array of points" if name == "start" else ""
            raise InputError(f"{name} must be one of {allowed}{extra}, not {value!r}.")
        return value
    if name in _NUMBERS:
        kind, smallest, largest, wanted = _NUMBERS[name]
        number: Any = value
        if isinstance(value, bool) or not (
            isinstance(value, kind) and smallest <= number <= largest
        ):
            raise InputError(f"{name} must be {wanted}, not {value!r}.")
        return int(number) if kind is Integral else float(number)
    if name == "structure":
        return _structure(value)
    if isinstance(value, (bool, np.bool_)):
        return (bool(value) or None) if name == "mobius" else bool(value)
    if name == "mobius":
        return tuple(vars(Mobius.from_option(value)).values())
    raise InputError(f"{name} must be True or False, not {value!r}.")


def _structure(value: Any) -> Any:
    if value is None or isinstance(value, Pairing) or (isinstance(value, str) and value == "auto"):
        return value
    note = f" {CONJUGATE_NOTE}" if "conj" in str(value).lower() else ""
    raise InputError(f"structure must be 'auto', None or a Pairing(a, b, c), not {value!r}.{note}")


def _start_points(value: Any) -> np.ndarray:
    try:
        points = np.array(value, dtype=complex)
    except (TypeError, ValueError, OverflowError):
        raise InputError("start must be the name of a start, or a list of numbers.") from None
    if points.ndim != 1:
        raise InputError(f"start must be a flat list of points, not one of shape {points.shape}.")
    if (bad := np.flatnonzero(np.isnan(points))).size:
        raise InputError(f"Starting point {bad[0]} is NaN. Give a finite number for each.")
    return frozen(points)
