"""What a review finds wrong with a parameter."""

from dataclasses import dataclass

from foamctl.planning.sizing import Job, size_of
from foamsim.profile.parameters import PARAMETERS


@dataclass(frozen=True)
class Finding:
    key: str
    text: str
    fails: bool = False  # the unit cannot do its job
    would_do: str | None = None  # a value for `key`, as a profile takes it


def found(job: Job, name: str, problem: str, fails: bool = False, would_do: str | None = None) -> Finding:
    profile, row = job.needs.profile, PARAMETERS[name]
    value = row.say(job.needs.settings.get(name), job.display)
    mark = " (assumed)" if name not in profile.values or name in profile.assumed else ""
    would_do = would_do or size_of(name, job)
    if row.parse(would_do) == job.needs.settings.get(name):
        return Finding(name, f"{name} = {value}{mark} {problem}, and it is at the end of its range", fails)
    return Finding(name, f"{name} = {value}{mark} {problem}; {would_do} would do", fails, would_do)
