"""HoloViews figures of runs and iterates. They compose with * and +."""

from explorer.plots._charts import accuracy, convergence, eigenvector, pairing_defect, polygon
from explorer.plots._plane import plane

__all__ = ["accuracy", "convergence", "eigenvector", "pairing_defect", "plane", "polygon"]
