"""A mode as a motion u(t) = Re(v·exp(xt)): what moves, and at what pace it is shown."""

import cmath
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from explorer.base.wording import number

MOST_COMPONENTS = 600  # about one to a pixel
SHAFT, DISC = 0.4, 0.15  # the length and the radius in the gallery's rotor, in metres
_SAMPLES = 96  # at least, along whatever bends
_PACE = 3.5  # |x|·t that passes in a second on screen, at most: a swing takes 2 to 4 seconds
_LONGEST = 12  # seconds on screen, after which the motion begins again
_FOLDS = 3  # or sooner, once it has grown or decayed by this power of e
_SLIGHT = 1e-10  # of |x|. Rounding in the data alone leaves a real part that small


@dataclass(frozen=True)
class Body:
    """What moves. Only the gallery's models have a shape that is known."""

    kind: str  # "chain", "ring", "beam", "rotor" or "components"
    size: int
    sentence: str
    parts: Mapping[str, Any] = field(default_factory=dict)  # for the drawing
    unit: str = ""  # of time
    discrete: bool = False  # whether an eigenvalue is the factor for one step, and not a rate

    def shape(self, vector: np.ndarray) -> np.ndarray:
        """The complex amplitude of each place that is drawn. The largest is 1."""
        if self.kind == "beam":
            nodes = np.insert(vector, [0, self.size - 1], 0).reshape(-1, 2)
            places = _bent(nodes, 1 / (len(nodes) - 1))
        elif self.kind == "rotor":  # in each plane the shaft, and then the tilt at the disc's rim
            planes = vector.reshape(2, 2)
            shafts = [_bent(np.array([[0, 0], tip]), SHAFT) for tip in planes]
            places = np.column_stack([shafts, DISC * planes[:, 1]]).ravel()
        else:
            places = vector[:: _stride(self.size)]
        return places / places[abs(places).argmax()]


def body_of(
    gallery_name: str | None, values: Mapping[str, Any], size: int, discrete: bool = False
) -> Body:
    if gallery_name == "spring" and size <= MOST_COMPONENTS:
        damped = values["damping"] > 0
        ties = "a spring and a damper" if damped else "a spring"
        words = f"Each mass is tied to the ground and to either side by {ties}."
        return Body("chain", size, words, {"damped": damped})
    if gallery_name == "sleeper" and size <= MOST_COMPONENTS:
        words = "A closed rail bends over sleepers, each on a spring and a damper."
        return Body("ring", size, words, {"damped": True})
    if gallery_name == "beam":
        damped = values["damping"] > 0
        words = "A beam with pinned ends" + (", and a damper in the middle." if damped else ".")
        return Body("beam", size, words, {"damped": damped}, " s")
    if gallery_name == "rotor":
        spins = values["speed"] > 0
        words = "A disc on a shaft" + (", which spins as the arrow shows." if spins else ".")
        return Body("rotor", size, words, {"spins": spins, "disc": DISC / SHAFT}, " s")
    stride = _stride(size)
    which = f"One in {stride} of the" if stride > 1 else "The"
    what = f"{size:,} components" if size > 1 else "value"
    words = f"{which} {what} of Re(v·{'xᵗ' if discrete else 'exp(xt)'})."
    return Body("components", size, words, {"stride": stride}, discrete=discrete)


def _stride(size: int) -> int:
    return math.ceil(size / MOST_COMPONENTS)


def _bent(nodes: np.ndarray, length: float) -> np.ndarray:
    """Hermite's cubics through a deflection and a slope at each node, as the elements assume."""
    from scipy.interpolate import CubicHermiteSpline

    elements = len(nodes) - 1
    curve = CubicHermiteSpline(length * np.arange(len(nodes)), *nodes.T)
    each = max(4, math.ceil(_SAMPLES / elements))  # the highest modes wave within an element
    return curve(np.linspace(0, length * elements, elements * each + 1))


@dataclass(frozen=True)
class Pace:
    rate: complex  # the eigenvalue, without a part that cannot be told from 0
    second: float  # the time t that passes in a second on screen
    seconds: float  # on screen, before the motion begins again

    @classmethod
    def of(cls, x: complex, bound: float, discrete: bool = False) -> "Pace":
        """For an eigenvalue within `bound` of x."""
        if discrete:
            x, bound = cmath.log(x), bound / abs(x) + _SLIGHT
        doubt = bound + _SLIGHT * abs(x)
        rate = complex(*(part if abs(part) > doubt else 0 for part in (x.real, x.imag)))
        if abs(rate) < 1e-300:  # a time scale to match would overflow
            return cls(0j, 1, 0)
        decade = 10.0 ** math.floor(math.log10(_PACE / abs(rate)))
        second = decade * max((m for m in (2, 5) if m * decade * abs(rate) <= _PACE), default=1)
        growth, turn = abs(rate.real) * second, abs(rate.imag) * second
        if growth * _LONGEST > _FOLDS:
            return cls(rate, second, _FOLDS / growth)
        period = 2 * math.pi / turn  # whole swings, so that a steady motion never jumps
        return cls(rate, second, period * (_LONGEST // period))

    def sentence(self, unit: str) -> str:
        growth, turn = self.rate.real, abs(self.rate.imag)
        if not self.rate:
            return "It stays as it is: it neither swings, nor decays, nor grows."
        if not growth:
            change = "no decay or growth that can be told"
        else:
            span = f"{number(math.log(2) / abs(growth), 3)}{unit}"
            change = (
                f"grows: it doubles in {span}" if growth > 0 else f"decays: it halves in {span}"
            )
        if not turn:
            return f"It does not swing, and only {change}."
        period = f"{number(2 * math.pi / turn, 3)}{unit}"
        return f"It swings with period {period}, {'and' if growth else 'with'} {change}."


def whirl(vector: np.ndarray, rate: complex) -> str:
    """Of the rotor, whose spin turns the first plane towards the second."""
    first, second = vector.reshape(2, 2) * [1, DISC]
    sense = -np.vdot(first, second).imag * rate.imag
    return "" if not sense else f"The whirl is {'forward' if sense > 0 else 'backward'}."


def drawing(body: Body, vector: np.ndarray | None = None, pace: Pace | None = None) -> dict:
    """What the browser needs for every frame. Without a mode, the body is at rest."""
    shape = body.shape(np.ones(body.size) if vector is None else vector) * (vector is not None)
    content = {"kind": body.kind, **body.parts, "seconds": 0, "growth": 0, "turn": 0}
    content |= {"real": shape.real.round(4).tolist(), "imag": shape.imag.round(4).tolist()}
    if pace and pace.rate:
        rate = pace.rate * pace.second
        content |= {"seconds": pace.seconds, "growth": rate.real, "turn": rate.imag}
        content["scaling"] = f"1 second on screen is t = {number(pace.second, 1)}{body.unit}"
    return content
