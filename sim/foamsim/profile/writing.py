"""A profile as a commented TOML file."""

import tomli_w

from foamsim.profile import FORMAT, Profile
from foamsim.profile.parameters import PARAMETERS

_HEAD = """\
# A foamctl unit profile. docs/parameters.md lists everything that it may hold.
# After any change, test it with: foamctl unit check FILE
"""
_GUESSES = """\
# These were chosen for you. Replace each with the value from your part's data sheet, and delete the
# comment after it. Or fit a part that has this value.
"""


def settings_toml(profile: Profile) -> str:
    """The [settings] table. Each value stands as it was typed, under a line that says what it is."""

    def entry(name: str) -> str:
        row = PARAMETERS[name]
        line = tomli_w.dumps({name: profile.typed.get(name) or row.show(profile.values[name])}).rstrip()
        mark = f"  # assumed: {profile.assumed[name]}" if name in profile.assumed else ""
        return f"# {row.help}\n{line}{mark}\n"

    stated = [entry(name) for name in profile.values if name not in profile.assumed]
    guessed = [entry(name) for name in profile.values if name in profile.assumed]
    return "\n".join(["[settings]", *stated, *[_GUESSES] * bool(guessed), *guessed])


def profile_toml(profile: Profile) -> str:
    head = {"format": FORMAT, "name": profile.name, "description": profile.description}
    return f"{_HEAD}{tomli_w.dumps(head)}\n{settings_toml(profile)}"
