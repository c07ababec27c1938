"""HoloViews figures of runs and iterates. They compose with * and +."""

from explorer.plots.charts import accuracy, convergence, eigenvector, pairing_defect, polygon
from explorer.plots.experiments import speed, sweep
from explorer.plots.planes import animation, plane, spectra
from explorer.plots.runs import comparison, moduli, order, radii
from explorer.plots.showing import show_in_notebook
from explorer.plots.views import anatomy, basins, phase_portrait, pseudospectrum, rings, z_plane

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
