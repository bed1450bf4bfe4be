"""What `foamctl unit check` finds, for the commands that use a unit all the same."""

from foamctl.planning.findings import Finding
from foamctl.planning.review import review
from foamctl.printing import warn
from foamctl.showing import choice, follow_unit
from foamsim.files.display import METRIC, Display
from foamsim.profile import Profile


def own_units(profile: Profile) -> Display:
    """Unless the user has chosen, a profile is answered in the units in which it was typed."""
    if asked := choice().asked:
        return asked
    typed = profile.typed_units()
    if "display_units" in profile.values:  # but a valve keeps its Cv or Kv
        typed = {kind: unit for kind, unit in typed.items() if unit in ("Cv", "Kv")}
    return profile.display.with_units(typed)


def findings(profile: Profile) -> list[Finding]:
    """This also makes the profile's display units the command's default."""
    follow_unit(profile.values.get("display_units"))
    return review(profile, METRIC if choice().as_json else own_units(profile))


def as_warning(finding: Finding) -> str:
    return "the unit cannot do its job: " * finding.fails + finding.text


def warn_of(profile: Profile) -> list[str]:
    warnings = [as_warning(each) for each in findings(profile)]
    for warning in warnings:
        warn(warning)
    return warnings
