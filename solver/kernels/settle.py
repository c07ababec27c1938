"""The stopping tests, applied to freshly evaluated points."""

import numpy as np

from solver.kernels.aberth import IN_Z, NAIVE, UNPAIRED, correction, gather, image, snapped_to_axes
from solver.kernels.toolkit.compile import helper, kernel
from solver.support.precision import EPSILON

# The values of `Status` that this kernel gives.
MOVING, SMALL_CORRECTION, BACKWARD_ERROR, CONDITION, SINGULAR, STAGNATED, ROUNDED = range(7)

# A point's smallest Newton correction so far, its sweeps without progress, and its status.
PROGRESS = np.dtype([("best", float), ("stalls", np.int32), ("code", np.int8)], align=True)
TESTS = np.dtype(
    [
        ("correction", float),  # relative; each tolerance is switched off by a negative value
        ("componentwise", float),
        ("backward_error", float),
        ("rcond", float),
        ("patience", float),  # sweeps without progress, at rounding level, before giving up
        ("near_zero", float),  # the stricter test applies below this modulus ...
        ("near_infinity", float),  # ... and above this one
        ("at_zero", float),  # a point beyond these has drifted as far as doubles can follow
        ("at_infinity", float),
    ]
)
_STRICT_PATIENCE = 6  # times as patient: far out, noise begins long before the eigenvalue
_CROWDED = (16 * EPSILON) ** -2  # a neighbour within 16 doubles distorts the correction
_HOP = 64 * EPSILON  # relative: such a step does not leave a crowd
_HALVED = 0.5  # a correction that shrinks by less than this is no progress
_NEWTON_AGREES = 4  # times the tolerance: neighbours change a converging step by less
_CORRECTION_ERROR = 2.0**-45  # relative, of a correction that is computed in double
_UNNOTICED = 2.0**-62  # of |x|: a move of a much smaller part that leaves the modulus alone

_ON_AXIS = EPSILON / 4  # of |x|: a part that is 0 is right to the last bit of the other one


@helper
def _differs(x: complex, y: complex) -> bool:
    """By more than the rounding of a part that is far smaller than the modulus."""
    modulus = abs(x)
    return abs(x.real - y.real) > modulus * (_ON_AXIS if x.real == 0 else _UNNOTICED) or abs(
        x.imag - y.imag
    ) > modulus * (_ON_AXIS if x.imag == 0 else _UNNOTICED)


@helper
def _rounds_surely(
    x: complex, h: complex, error: float, mate_at: complex, paired: bool, pairing: np.ndarray
) -> bool:
    """Whether x and its partner are the nearest doubles, however h errs within this bound."""
    for sign in (1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j):
        step = h + sign * error
        if _differs(x, x - step) or (paired and _differs(mate_at, image(x, step, pairing))):
            return False
    return error < np.inf


@kernel
def settle(
    points: np.ndarray,
    progress: np.ndarray,
    indices: np.ndarray,
    values: np.ndarray,
    partner: np.ndarray,
    repelling: np.ndarray,
    mode: int,
    pairing: np.ndarray,
    tests: np.ndarray,
    polishing: bool,
) -> None:
    """Decide for each index, and for its partner, whether it moves on or why it stops."""
    field = gather(points, repelling)
    test = tests[0]
    for j in indices:
        x, value, own = points[j], values[j], progress[j]
        mate = j if mode == UNPAIRED else partner[j]
        modulus, newton = abs(x), abs(value.newton)
        noise_radius = value.noise * newton
        strict = not test.near_zero <= modulus <= test.near_infinity

        # Two colliding points have tiny corrections far from any root, so Newton's must agree.
        small, crowded, h, crowding = False, False, 0j, 0.0
        if newton <= _NEWTON_AGREES * test.correction * modulus:
            h, _, crowding = correction(
                j, x, value.newton, mate, points[mate], field, mode, pairing
            )
            small, crowded = abs(h) <= test.correction * modulus, crowding > _CROWDED

        # Beside a neighbour that has stopped one double off a double root, a point can hop forever.
        hops = crowded and newton <= test.correction * modulus and abs(h) <= _HOP * modulus
        at_limit = small or hops or value.noise >= 1
        if at_limit:
            own.stalls += newton >= _HALVED * own.best
        own.best = min(own.best, newton) if at_limit else newton
        stalled = own.stalls >= test.patience * (_STRICT_PATIENCE if strict else 1)

        code = STAGNATED if stalled else MOVING
        if newton == 0:
            code = SINGULAR
        elif not test.at_zero <= modulus <= test.at_infinity:
            code = STAGNATED
        elif polishing:
            if small and (stalled or not crowded):
                new = snapped_to_axes(x - h, noise_radius)
                jitter = min(noise_radius + _CORRECTION_ERROR * abs(h), _UNNOTICED * modulus)
                on_axis = (new.real == 0) == (x.real == 0) and (new.imag == 0) == (x.imag == 0)
                at_rest = on_axis and abs(new - x) <= jitter
                if at_rest or (stalled and not crowded):
                    # The neighbours are not at their eigenvalues either, which bends the step.
                    bent = 2 * abs(h) * (abs(h) / modulus) * crowding**0.5
                    error = noise_radius + _CORRECTION_ERROR * abs(h) + bent
                    paired, mate_at = mode in (IN_Z, NAIVE), points[mate]
                    if not crowded and _rounds_surely(x, h, error, mate_at, paired, pairing):
                        code = ROUNDED
                    elif not (paired and _differs(mate_at, image(x, h, pairing))):
                        code = STAGNATED
        elif small:
            code = SMALL_CORRECTION
        elif not strict or newton <= test.correction**0.5 * modulus:
            if value.rcond <= test.rcond:
                code = CONDITION
            elif (
                value.componentwise <= test.componentwise
                or value.backward_error <= test.backward_error
            ):
                code = BACKWARD_ERROR
        own.code = code
        progress[mate].code = code
