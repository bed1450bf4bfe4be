"""From a procedure to a saved result: show the fit, refuse a bad one, and save only when told to."""

from collections.abc import Callable
from typing import Any

import click

from foamctl.calibration.fit import Fit, ImplausibleError
from foamctl.calibration.session import IN_WORDS, Session, confirm
from foamctl.printing import print_json, tell
from foamctl.remote.settings import Change
from foamctl.remote.settings_text import change_rows, columns, json_changes
from foamctl.showing import said, shown
from foamsim.files.display import AIR

_KEY_ENDINGS = {"kPa": "_kpa", "l": "_l", "%": "_pct", "": "_expansion", AIR: "_lps"}
_DECIMALS = {"kPa": 1, "l": 3, "%": 1, "": 2, AIR: 2}
_COLUMNS = ("reference", "before", "after", "residual")
_HEADINGS = ("true", "unit had", "will have", "error left")
_QUANTITIES = {"kPa": "kPa", "l": "litres", "%": "limit, % of inlet", "": "expansion", AIR: "air, l/s"}


def _gather(session: Session, procedure: Callable[[Session], Fit]) -> Fit:
    try:
        fit = procedure(session)
    except ImplausibleError as error:
        return Fit("", objections=[str(error)])
    for name, value in fit.values.items():
        row = session.settings.table[name]
        sound = row.low <= value <= row.high or bool(fit.objections)
        fit.require(
            sound, f"{name} would be {row.say(value, said())}, and the unit takes {row.limits(said())}"
        )
    return fit


def _describe(fit: Fit, changes: list[Change]) -> str:
    decimals, display = _DECIMALS[fit.unit], shown()
    heading = _QUANTITIES[fit.unit] if fit.unit not in display.units else display.unit(fit.unit)
    points = [
        (
            IN_WORDS.get(point.label, point.label).removeprefix("the "),
            *(f"{display.value(getattr(point, name), fit.unit):z10.{decimals}f}" for name in _COLUMNS),
        )
        for point in fit.points
    ]
    parts = [columns([(heading, *(name.rjust(10) for name in _HEADINGS)), *points])] * bool(points)
    if fit.objections:
        parts.append("\n".join(f"REFUSED: {objection}" for objection in fit.objections))
    else:
        parts += [columns([("parameter", "before", "after"), *change_rows(changes)]), *fit.notes]
    return "\n" + "\n\n".join(parts) + "\n"


def _as_json(fit: Fit, changes: list[Change]) -> dict[str, Any]:
    ending = _KEY_ENDINGS[fit.unit]
    points = [
        {"label": point.label} | {name + ending: round(getattr(point, name), 4) for name in _COLUMNS}
        for point in fit.points
    ]
    return {"refused": fit.objections, "points": points, **json_changes(changes), "notes": fit.notes}


def run(session: Session, procedure: Callable[[Session], Fit], as_json: bool) -> bool:
    """Returns whether the result was saved."""
    with session.tidying():
        fit = _gather(session, procedure)
        changes = [] if fit.objections else session.settings.differences(fit.values)
        click.echo(_describe(fit, changes), err=as_json)
        saved = not fit.objections and (not session.asks or confirm("Save this to the unit?"))
        if saved:
            session.stop_flow()
            saved = session.settings.change(fit.values, tell)
    if as_json:
        print_json({"unit": session.settings.identity.unit, "saved": saved, **_as_json(fit, changes)})
    else:
        click.echo("Saved." if saved else "Nothing was changed.")
    return saved
