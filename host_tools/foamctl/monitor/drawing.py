"""The dashboard's bars, trends and alarm list, as text."""

from rich.text import Text

from foamctl.monitor import readings
from foamctl.monitor.readings import Gauge, Units
from foamctl.monitor.watch import STALE_S, TREND_S, View
from foamfw.core.alarm_table import ALARMS, CAVITATION_LOST, CAVITATION_MARGIN_LOW
from foamfw.core.signals import FOAM

GOOD, WARNING, BAD, QUIET = "#3fb950", "#e3b341", "#f85149", "#6e7681"
_ALARM_COLOURS = (BAD, WARNING, "#79c0ff")
_BLOCKS = "▁▂▃▄▅▆"
_LABEL = 10
_BAND = (0.0, 0.05)  # air over water
_BAND_VIEW = (-0.10, 0.15)


def _bar(label: str, zones: list[tuple[float, str]], at: float | None, caption: Text, width: int) -> Text:
    """Zones are where each colour ends, as a share of the bar, and `at` is the needle."""
    cells = max(width - _LABEL, 1)
    needle = None if at is None else min(max(int(at * cells), 0), cells - 1)
    bar = Text(label.ljust(_LABEL), "bold")
    for cell in range(cells):
        colour = QUIET if at is None else next(c for end, c in zones if (cell + 0.5) / cells <= end)
        bar.append("█" if cell == needle else "━", "bright_white" if cell == needle else colour)
    return Text.assemble(bar, "\n", " " * _LABEL, caption)


def balance(view: View, width: int) -> Text:
    water_pa, air_pa = view.frame.get("p_water_pa"), view.frame.get("p_air_pa")
    if water_pa is None or air_pa is None:
        return _bar("Balance", [], None, Text("unknown", WARNING), width)
    if view.frame["mode"] != FOAM or not view.frame["regulator_duty"] or not readings.is_pumping(view):
        return _bar("Balance", [], None, Text("no air for foam", QUIET), width)
    over = air_pa / water_pa - 1
    low, high, at = ((x - _BAND_VIEW[0]) / (_BAND_VIEW[1] - _BAND_VIEW[0]) for x in (*_BAND, over))
    verdict = "AIR LOW" if over < _BAND[0] else "AIR HIGH" if over > _BAND[1] else "In band"
    caption = Text.assemble(
        (verdict, f"bold {GOOD if verdict == 'In band' else WARNING}"),
        f": air is {abs(100 * over):.1f} % {'under' if over < 0 else 'above'} water (0 to 5 % above allowed)",
    )
    return _bar("Balance", [(low, WARNING), (high, GOOD), (1, WARNING)], at, caption, width)


def margin(view: View, units: Units, width: int) -> Text:
    frame, pressure = view.frame, units.pressure
    share = frame.get("margin_permille")
    if share is None:
        return _bar("Back", [], None, Text("unknown", WARNING), width)
    if not readings.is_pumping(view):
        return _bar("Back", [], None, Text("pump stopped", QUIET), width)
    active, warning = frame["alarms_active"] or 0, view.settings["margin_warning"]
    if share <= 0 or active & CAVITATION_LOST:
        verdict = ("NO MARGIN", f"bold {BAD}")
    elif share < warning or active & CAVITATION_MARGIN_LOW:
        verdict = ("MARGIN LOW", f"bold {WARNING}")
    else:
        verdict = ("Margin good", f"bold {GOOD}")
    caption = Text.assemble(verdict, f": limit {pressure.show(frame['limit_pa'])}")
    if (loss_ms := frame["time_to_loss_ms"]) is not None and loss_ms < TREND_S * 1000:
        caption.append(f", reached in {loss_ms / 1000:.0f} s")
    if frame["restore_inlet_pa"] is not None:
        caption.append(f". Inlet needs {pressure.show(frame['restore_inlet_pa'])}", "bold")
    full = 1200  # the bar is the back pressure, to 120 % of the limit
    zones = [((1000 - warning) / full, GOOD), (1000 / full, WARNING), (1, BAD)]
    return _bar("Back", zones, (1000 - share) / full, caption, width)


def trend(view: View, gauge: Gauge, width: int) -> Text:
    """The last minute, on a scale that includes zero, so that noise looks flat. A gap stays empty."""
    peak_label = 14
    cells: list[list[int]] = [[] for _ in range(max(width - _LABEL - peak_label, 1))]
    now = int(view.time_s * len(cells) / TREND_S)
    for time_s, frame in view.history:
        age = now - int(time_s * len(cells) / TREND_S)
        if 0 <= age < len(cells) and (value := frame.get(gauge.field)) is not None:
            cells[-1 - age].append(value)
    values = [value for cell in cells for value in cell]
    low = min([0, *values])
    high = max([20 * gauge.scale.per / 10**gauge.scale.decimals, *values]) * 1.08
    levels = [int(len(_BLOCKS) * (sum(c) / len(c) - low) / (high - low)) if c else None for c in cells]
    line = "".join(" " if level is None else _BLOCKS[level] for level in levels)
    peak = f"max {gauge.scale.show(max(values))}" if values and view.frame else ""
    return Text.assemble(gauge.name.ljust(_LABEL), (line, "#388bfd"), (peak.rjust(peak_label), QUIET))


def alarm_list(view: View, lines: int, width: int) -> Text:
    if not view.frame:
        if view.silent_s < STALE_S and not view.trouble:
            return Text("Waiting for the unit", QUIET)
        lost = f" NO DATA for {view.silent_s:.0f} s. Use the unit's own display. Check the cable."
        return Text.assemble(
            (lost.ljust(width), f"bold black on {BAD}"), "\n Reconnecting. ", (view.trouble, QUIET)
        )
    alarms = readings.alarms(view.frame)
    rows = []
    for alarm in alarms if len(alarms) <= lines else alarms[: max(lines - 1, 1)]:
        new, active = (
            alarm.bit & readings.alarm_bits(view.frame, f) for f in ("alarms_unacknowledged", "alarms_active")
        )
        colour = _ALARM_COLOURS[alarm.priority]
        words = f" {alarm.text.upper():18}{alarm.remedy if active else 'Cleared':34}"
        style = f"bold black on {colour}" if new and active else f"bold {colour}"
        rows.append(Text((words + ("SPACE acknowledges" if new else "acknowledged")).ljust(width), style))
    if rest := alarms[len(rows) :]:
        rows.append(Text(f" {len(rest)} more: {', '.join(alarm.text for alarm in rest)}", WARNING))
    if readings.alarm_bits(view.frame, "alarms_active") >> len(ALARMS):
        rows.insert(0, Text(" An alarm that is newer than this foamctl. Read the unit's display.", WARNING))
    return Text("\n").join(rows or [Text("No alarms", GOOD)])
