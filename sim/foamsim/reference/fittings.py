"""Loss coefficients of pipe fittings, by Darby's 3-K method."""

from collections.abc import Mapping

from fluids.fittings import Darby3K

FITTINGS = {
    "elbow-90": "Elbow, 90°, flanged, welded, bends, (r/D = 1)",
    "elbow-45": "Elbow, 45°, long radius, (r/D = 1.5)",
    "bend-180": "Elbow, 180°, flanged, (r/D = 1)",
    "tee-run": "Tee, Run-through, flanged, (r/D = 1)",
    "tee-branch": "Tee, Through-branch, (as elbow), flanged, (r/D = 1)",
    "gate-valve": "Valve, Gate valve, standard, β = 1",
    "ball-valve": "Valve, Ball valve, standard, β = 1",
    "globe-valve": "Valve, Globe valve, standard, β = 1",
    "swing-check": "Valve, Swing check",
    "lift-check": "Valve, Lift check",
}


def fittings_k(counts: Mapping[str, int], diameter: float, reynolds: float) -> float:
    return sum(
        count * Darby3K(Di=diameter, Re=reynolds, name=FITTINGS[name]) for name, count in counts.items()
    )
