"""The side panels, in the order of their tabs. To add one, write a SidePanel and list it here."""

from explorer.panels.base import ComputedPanel, FigurePanel, SidePanel
from explorer.panels.of_problem.accuracy import AccuracyPanel
from explorer.panels.of_problem.moduli import ModuliPanel
from explorer.panels.of_problem.pairs import PairsPanel
from explorer.panels.of_problem.polygon import PolygonPanel
from explorer.panels.of_problem.race import RacePanel
from explorer.panels.of_problem.sweep import SweepPanel
from explorer.panels.of_run.compare import ComparePanel
from explorer.panels.of_run.convergence import ConvergencePanel
from explorer.panels.of_run.diagnosis import DiagnosisPanel
from explorer.panels.of_run.digits import DigitsPanel
from explorer.panels.of_run.eigenvector import EigenvectorPanel
from explorer.panels.of_run.magnifier import MagnifierPanel
from explorer.panels.of_run.modes import ModesPanel
from explorer.panels.of_run.step import StepPanel
from explorer.panels.of_run.table import TablePanel

PANELS: list[type[SidePanel]] = [
    ConvergencePanel,
    PolygonPanel,
    StepPanel,
    TablePanel,
    DiagnosisPanel,
    ComparePanel,
    ModuliPanel,
    SweepPanel,
    ModesPanel,
    EigenvectorPanel,
    MagnifierPanel,
    DigitsPanel,
    AccuracyPanel,
    RacePanel,
    PairsPanel,
]

__all__ = ["PANELS", "ComputedPanel", "FigurePanel", "SidePanel"]
