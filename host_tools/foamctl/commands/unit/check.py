"""`foamctl unit check`"""

from dataclasses import asdict

import click

from foamctl.commands.advice import as_warning, findings, own_units
from foamctl.options import display_option, json_option
from foamctl.planning.parts import defaults_in_use, matters
from foamctl.planning.review import Finding
from foamctl.printing import print_json
from foamctl.remote.settings_text import columns, json_item
from foamsim.profile import Profile, load_profile
from foamsim.profile.parameters import PARAMETERS


@click.command()
@click.argument("unit", metavar="UNIT")
@display_option
@json_option
def check(unit: str, as_json: bool) -> None:
    """List what a profile assumes, and hold its parts against each other.

    UNIT is a TOML file or a built-in profile. Exits 1 if the unit cannot do its job.
    """
    profile = load_profile(unit)
    found = findings(profile)
    marked = [name for name in profile.assumed if matters(name, profile)]
    passed = not any(each.fails for each in found)
    if as_json:
        values = profile.settings().values()
        assumed = {
            key: dict(json_item(PARAMETERS[name], values[name]) for name in names)
            for key, names in (("defaults", defaults_in_use(profile)), ("assumed", marked))
        }
        warnings = [asdict(each) for each in found]
        print_json(
            {"unit": profile.name, "kind": profile.kind, "passed": passed, **assumed, "warnings": warnings}
        )
    else:
        click.echo(f"{profile.name}, {'a sub-surface unit' if profile.is_subsurface else 'a CAFS'}\n")
        _list(profile, "Not in the profile, so these defaults are assumed:", defaults_in_use(profile))
        _list(profile, "Marked as assumed, so check these against your parts:", marked)
        _verdict(found)
    if not passed:
        raise click.exceptions.Exit(1)


def _list(profile: Profile, heading: str, names: list[str]) -> None:
    settings, display = profile.settings(), own_units(profile)
    rows = [
        ("", name, PARAMETERS[name].say(settings.get(name), display), PARAMETERS[name].help) for name in names
    ]
    if rows:
        click.echo(f"{heading}\n{columns(rows)}\n")


def _verdict(found: list[Finding]) -> None:
    for each in found:
        click.echo(f"warning: {as_warning(each)}")
    if failing := [each.key for each in found if each.fails]:
        click.echo(f"\nFAILED: change {', '.join(failing)}")
    elif found:
        click.echo("\nPASSED: the unit can do its job, but read the warnings")
    else:
        click.echo("PASSED: the parts suit each other")
