"""HoloViews figures of runs and iterates. They compose with * and +."""

from explorer.plots._charts import accuracy, convergence, eigenvector, pairing_defect, polygon
from explorer.plots._experiments import speed, sweep
from explorer.plots._plane import animation, plane, spectra
from explorer.plots._runs import comparison, moduli, order, radii
from explorer.plots._showing import show_in_notebook
from explorer.plots._views import anatomy, basins, phase_portrait, pseudospectrum, rings, z_plane

__all__ = [
    "accuracy",
    "anatomy",
    "animation",
    "basins",
    "comparison",
    "convergence",
    "eigenvector",
    "moduli",
    "order",
    "pairing_defect",
    "phase_portrait",
    "plane",
    "polygon",
    "pseudospectrum",
    "radii",
    "rings",
    "spectra",
    "speed",
    "sweep",
    "z_plane",
]

show_in_notebook()
