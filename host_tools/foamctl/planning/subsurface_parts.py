"""A sub-surface design held against the parts that the user's own generator profile states."""

from foamctl.planning.answer import Answer
from foamctl.planning.review import review
from foamctl.planning.subsurface import Design
from foamctl.planning.subsurface_files import profile
from foamctl.showing import said


def hold_against_parts(design: Design, answer: Answer) -> None:
    """Add each part's shortfall to the answer. One that stops the unit fails the design."""
    own, plan = design.unit, design.installation
    if own.is_built_in:  # its parts are sized anew
        return
    stated = own.values.keys() - own.assumed.keys() - {"min_inlet"}  # which the verdict judges
    found = [each for each in review(profile("", design), said(), design.inlet_pa) if each.key in stated]
    for each in found:
        answer.warn("generator", each.text)
    needed = design.flow_each * plan.duration_s * plan.concentrate
    if "tank_volume" in stated and (held := own.values["tank_volume"] * 1e-6) < needed:
        answer.warn(
            "concentrate_l",
            f"each generator needs {said().volume(needed)}, and its tank_volume is {said().volume(held)}",
        )
    if answer.passed and (failing := [each.key for each in found if each.fails]):
        answer.passed = False
        answer.verdict = (
            f"The generators hold this back pressure, but change {', '.join(failing)} for this job."
        )
