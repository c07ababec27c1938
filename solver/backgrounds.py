"""Pictures to put behind the points."""

from solver.analysis.backgrounds import (
    BasinMap,
    PhasePortrait,
    basin_map,
    basin_maps,
    phase_portrait,
    pseudospectrum,
)

__all__ = [
    "BasinMap",
    "PhasePortrait",
    "basin_map",
    "basin_maps",
    "phase_portrait",
    "pseudospectrum",
]
