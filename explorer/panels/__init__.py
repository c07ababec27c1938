"""The side panels, in the order of their tabs. To add one, write a SidePanel and list it here."""

from explorer.panels.accuracy import AccuracyPanel
from explorer.panels.base import ComputedPanel, FigurePanel, SidePanel
from explorer.panels.compare import ComparePanel
from explorer.panels.convergence import ConvergencePanel
from explorer.panels.diagnosis import DiagnosisPanel
from explorer.panels.eigenvector import EigenvectorPanel
from explorer.panels.moduli import ModuliPanel
from explorer.panels.pairs import PairsPanel
from explorer.panels.polygon import PolygonPanel
from explorer.panels.step import StepPanel
from explorer.panels.sweep import SweepPanel
from explorer.panels.table import TablePanel

PANELS: list[type[SidePanel]] = [
    ConvergencePanel,
    PolygonPanel,
    StepPanel,
    TablePanel,
    DiagnosisPanel,
    ComparePanel,
    ModuliPanel,
    SweepPanel,
    EigenvectorPanel,
    AccuracyPanel,
    PairsPanel,
]

__all__ = ["PANELS", "ComputedPanel", "FigurePanel", "SidePanel"]
