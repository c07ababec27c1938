"""What each side panel is about, and what being on show changes in the rest of the screen."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Topic:
    key: str  # in saved files, links and lessons, so it never changes; a panel's title may
    layers: tuple[str, ...] = ()  # drawn as well, whatever the switches say
    marks_findings: bool = False  # the points of the finding that is being read are highlighted
    finishes_runs: bool = False  # every run is computed to its end


CONVERGENCE = Topic("Convergence")
POLYGON = Topic("Polygon")
STEP = Topic("Step", layers=("anatomy",))
TABLE = Topic("Table")
DIAGNOSIS = Topic("Diagnosis", marks_findings=True)
COMPARE = Topic("Compare", finishes_runs=True)
MODULI = Topic("Moduli")
SWEEP = Topic("Sweep")
VECTOR = Topic("Vector")
MODES = Topic("Modes")
MAGNIFIER = Topic("Magnifier")
DIGITS = Topic("Digits")
ACCURACY = Topic("Accuracy")
RACE = Topic("Race")
PAIRS = Topic("Pairs")

TOPICS = {topic.key: topic for topic in list(globals().values()) if isinstance(topic, Topic)}


def topic_of(key: str) -> Topic:
    """An unknown key, from a later release or a notebook's own panel, changes nothing."""
    return TOPICS.get(key) or Topic(key)
