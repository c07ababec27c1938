"""The starts inside radius r against the eigenvalues inside r, which shows why a start is poor."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np
import panel as pn

from explorer.base.style import Palette
from explorer.base.wording import counted, number, telling_digits, with_powers
from explorer.geometry import Scene, charts
from explorer.panels.base import SPARE, ComputedPanel
from explorer.runs import topics
from explorer.runs.track import Survey
from explorer.state.playback import SLICE
from explorer.state.store import Store
from explorer.widgets.chart import Chart
from explorer.widgets.parts import LegendRow, Text, hinted
from solver import EhrlichAberth
from solver.analysis.diagnosis.findings import AS_GIVEN, Finding
from solver.convergence import ModulusCounts, modulus_counts

HARMLESS_TRAVEL = 3  # iterations


class ModuliPanel(ComputedPanel):
    topic = topics.MODULI
    title = "Moduli"
    hint = "Starts inside radius r, against eigenvalues"

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._caption = Text(tone="muted", margin=(2, 0))
        self._jensen = self.button(
            "Compare with Jensen starts", lambda: store.compare_with(start="jensen", **AS_GIVEN)
        )
        self._legend = LegendRow(height=24)
        self._chart = Chart("moduli", "How many lie inside |x| = r", "r").with_series()
        self._chart.decades_across()
        self._chart.count_along("y")
        heading, plot = self._chart.parts
        self.layout = pn.Column(
            self._caption,
            hinted(self._jensen, "They measure how many eigenvalues each radius holds", **SPARE),
            heading,
            self._legend,
            plot,
            sizing_mode="stretch_both",
        )
        self.keep_up("scene", "dark", "findings")
        self.follow_while_shown(self._draw_latest, "type_scale")

    def needs(self) -> Hashable:
        return self.store.scene, self.store.dark, self.store.findings

    def compute(self) -> Iterator[Any]:
        store = self.store
        return _count(store.track.run, store.scene, store.survey(), store.findings, self.palette)

    def draw(self, result: Any) -> None:
        self._caption.text, series = result
        self._jensen.visible = self.store.track.run.start != "jensen"
        shapes = {"solid": "line", "dashed": "dashed"}
        self._legend.entries = [(line.label, shapes[line.dash], line.color) for line in series]
        self._chart.draw(series, self.palette, self.scale)
        if series:
            self._chart.limit("x", series[0].x[0], series[0].x[-1], 0)
            self._chart.limit("y", 0, max(line.y[-1] for line in series), 0.03)


def _count(
    run: EhrlichAberth,
    scene: Scene,
    survey: Survey,
    findings: Sequence[Finding] | None,
    palette: Palette,
) -> Iterator[Any]:
    if not survey.done:
        yield "Finding the eigenvalues…", []
        yield from survey.finish(SLICE)
    counts = modulus_counts(run, survey.eigenvalues)
    now = scene.iterate.points if scene.iterate.index else None
    yield caption(counts, findings, run.done), charts.moduli(counts, palette, now)


def caption(counts: ModulusCounts, findings: Sequence[Finding] | None, done: bool) -> str:
    """The gap that the chart shows. Whether it is a fault, and its cost, are left to `diagnose`."""
    if not len(counts.starts) or not len(counts.eigenvalues):
        return "There is no finite, nonzero eigenvalue to count."
    poor = next((finding for finding in findings or () if finding.kind == "poor-start"), None)
    verdict = f" Diagnosis finds a poor start: {with_powers(poor.evidence)}" if poor else ""
    if counts.travel < HARMLESS_TRAVEL:
        return f"The two counts stay close, so no start has far to travel in or out.{verdict}"
    if not poor and findings is not None:
        verdict = (
            " A ring of points changes its radius slowly, so this costs some iterations, but "
            f"Diagnosis does not count it as a poor start{'' if done else ' so far'}."
        ) + "".join(f" It finds: {finding.title}." for finding in findings[:1])
    moduli = np.union1d(counts.starts, counts.eigenvalues)
    radii = np.sqrt(moduli[1:]) * np.sqrt(moduli[:-1])
    starts, eigenvalues = counts.inside(radii)
    worst = np.argmax(abs(starts - eigenvalues))
    radius = number(radii[worst], telling_digits([*moduli[worst : worst + 2], radii[worst]]))
    return (
        f"Inside r = {radius} lie {counted(eigenvalues[worst], 'eigenvalue')} but "
        f"{counted(starts[worst], 'start')}.{verdict}"
    )
