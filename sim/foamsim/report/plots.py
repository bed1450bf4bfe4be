"""A trace as a stack of plots. Columns that the trace lacks are left out."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from foamfw.core.alarm_table import ALARMS
from foamsim.files.display import AIR, METRIC, Display
from foamsim.report.thinning import envelope, lone, rows_to_draw, unknown_spans
from foamsim.scenario.checks.targets import AIR_BAND_PCT, EXPANSION_BAND_PCT, METERED_BAND_PCT, dosing_top_pct
from foamsim.trace import AlarmEvent, Column, Trace

_BALANCE_VIEW_PCT = (-10.0, 15.0)
UNHELD = "unheld_"  # before the name of a column of the same run without the margin hold
_MOST_MARKS = 60
_WATER, _AIR, _OUT, _BAND, _DANGER = "#0b62a4", "#d9730d", "#444444", "#2e9e5b", "#c62828"
_MISSING = "#dfe3e6"
_PRIORITY_COLOURS = (_DANGER, "#e6a100", "#7a8794")


class _Panel:
    """It is handed metric values of one `kind`, and draws them in the display's unit."""

    def __init__(self, axes: Axes, trace: Trace, display: Display, kind: str) -> None:
        self.axes = axes
        self.trace = trace
        self._shown = partial(display.value, kind=kind)

    def line(self, values: Column, label: str, colour: str, faint: bool = False) -> None:
        time, values = envelope(self.trace["time_s"], self._shown(values))
        width, alpha = (3.5, 0.22) if faint else (1.1, 1.0)
        self.axes.plot(time, values, color=colour, label=label, linewidth=width, alpha=alpha)
        if not faint and (alone := lone(values)).any():
            self.axes.plot(time[alone], values[alone], ".", color=colour, markersize=3)

    def shade_missing(self, *names: str) -> None:
        """Grey wherever one of these readings is unknown."""
        readings = [self.trace[name] for name in names if _has(self.trace, name)]
        if readings and (spans := unknown_spans(self.trace["time_s"], np.sum(readings, axis=0))):
            across = self.axes.get_xaxis_transform()
            bars = PolyCollection([[(a, 0), (a, 1), (b, 1), (b, 0)] for a, b in spans], transform=across)
            bars.set(color=_MISSING, linewidth=0.5, zorder=0, label="no data")
            self.axes.add_collection(bars, autolim=False)

    def signal(self, name: str, label: str, colour: str) -> None:
        """The unit's reading, over a faint broad line for the plant's true value."""
        if _has(self.trace, "true_" + name):
            self.line(self.trace["true_" + name], "", colour, faint=True)
        if _has(self.trace, name):
            self.line(self.trace[name], label, colour)

    def unheld(self, name: str, label: str, colour: str) -> None:
        if _has(self.trace, UNHELD + name):
            self.line(self.trace[UNHELD + name], label, colour)
            self.axes.lines[-1].set_linestyle("--")

    def band(self, low: Column | float, high: Column | float, label: str, colour: str = _BAND) -> None:
        time = self.trace["time_s"]
        low, high = (np.broadcast_to(self._shown(edge), time.shape) for edge in (low, high))
        rows = rows_to_draw(time, low)
        self.axes.fill_between(
            time[rows], low[rows], high[rows], color=colour, alpha=0.16, linewidth=0, label=label
        )


def _has(trace: Trace, name: str) -> bool:
    return name in trace and not np.isnan(trace[name]).all()


def _pressures(panel: _Panel) -> None:
    trace, generator = panel.trace, _has(panel.trace, "limit_kpa")
    panel.signal("p_water_kpa", "inlet" if generator else "water", _WATER)
    panel.signal("p_air_kpa", "air", _AIR)
    panel.signal("p_out_kpa", "back pressure", _OUT)
    if generator:
        limit = trace["limit_kpa"]
        panel.band(limit, np.fmax(trace["p_water_kpa"], limit), "past the limit: no foam", _DANGER)
    panel.shade_missing("p_water_kpa", "p_air_kpa", "p_out_kpa")
    panel.unheld("p_water_kpa", "inlet without the hold", _WATER)


def _balance(panel: _Panel) -> None:
    trace = panel.trace
    panel.band(*AIR_BAND_PCT, "allowed")
    for prefix, label in (("true_", ""), ("", "air above water")):
        if _has(trace, prefix + "p_air_kpa"):
            water = trace[prefix + "p_water_kpa"]
            above = 100 * (trace[prefix + "p_air_kpa"] / np.where(water > 100, water, np.nan) - 1)
            panel.line(np.clip(above, *_BALANCE_VIEW_PCT), label, _AIR, faint=bool(prefix))
    panel.shade_missing("p_water_kpa", "p_air_kpa")
    low, high = _BALANCE_VIEW_PCT  # what lies beyond rides along the edge, so that it is still seen
    panel.axes.set_ylim(low - 1, high + 1)
    panel.axes.set_yticks(
        [low, *AIR_BAND_PCT, high], [f"≤ {low:g}", *map("{:g}".format, AIR_BAND_PCT), f"≥ {high:g}"]
    )


def _margin(panel: _Panel) -> None:
    panel.signal("margin_kpa", "margin", _OUT)
    panel.unheld("margin_kpa", "without the hold", _OUT)
    bottom, top = panel.axes.get_ylim()
    bottom = min(bottom, -0.1 * abs(top))
    panel.axes.axhspan(bottom, 0, color=_DANGER, alpha=0.16, linewidth=0, label="cavitation lost")
    panel.shade_missing("margin_kpa")
    panel.axes.set_ylim(bottom=bottom)


def _flow(panel: _Panel) -> None:
    panel.signal("flow_lps", "solution", _WATER)
    panel.shade_missing("flow_lps")
    bottom, top = panel.axes.get_ylim()
    panel.axes.set_ylim(min(bottom, 0), max(top, 1.1 * panel.axes.dataLim.ymax))


def _air_flow(panel: _Panel) -> None:
    panel.signal("air_lps", "by the air meter", _AIR)
    panel.shade_missing("air_lps")


def _expansion(panel: _Panel) -> None:
    trace = panel.trace
    panel.signal("expansion", "expansion", _AIR)
    if _has(trace, "set_expansion") and _has(trace, "p_air_kpa"):
        band_pct = METERED_BAND_PCT if _has(trace, "air_lps") else EXPANSION_BAND_PCT
        low, high = (trace["set_expansion"] * (1 + edge / 100) for edge in band_pct)
        panel.band(low, high, f"setting ±{band_pct[1]:g} %")
        panel.axes.set_ylim(0, 1.4 * np.nanmax(trace["set_expansion"]))
    elif not _has(trace, "expansion"):
        panel.line(np.full_like(trace["time_s"], np.nan), "true expansion", _AIR, faint=True)


def _concentrate(panel: _Panel) -> None:
    panel.signal("concentrate_pct", "concentrate", "#7b3fa0")
    if _has(panel.trace, "set_concentrate_pct"):
        setting = panel.trace["set_concentrate_pct"]
        panel.band(setting, dosing_top_pct(setting), "allowed")
        panel.axes.set_ylim(0, 2 * np.nanmax(setting))


def _lanes(trace: Trace) -> list[tuple[str, str, Column]]:
    """The states to draw as bars: name, colour, and 1 where it holds."""
    lanes = []
    for name, suffix in (("alarms", ""), ("recorded_alarms", ", recorded")):
        bits = np.nan_to_num(trace.get(name, [0])).astype(np.int64)
        ever = int(np.bitwise_or.reduce(bits))
        lanes += [
            (a.name + suffix, _PRIORITY_COLOURS[a.priority], (bits & a.bit > 0).astype(np.float64))
            for a in ALARMS
            if ever & a.bit
        ]
    for name, label, needs in (
        ("throttle_lower", "lower", "margin_hold"),
        ("throttle_raise", "raise", "margin_hold"),
        ("margin_hold", "margin hold", "margin_hold"),
        (UNHELD + "cavitating", "cavitating without the hold", UNHELD + "cavitating"),
        ("true_cavitating", "cavitating", "true_cavitating"),
        ("air_open", "air open", "p_air_kpa"),
    ):
        if _has(trace, name) and _has(trace, needs):
            lanes.insert(0, (label, _BAND, np.minimum(np.nan_to_num(trace[name]), 1)))
    return lanes


def _draw_lanes(axes: Axes, trace: Trace, lanes: list[tuple[str, str, Column]]) -> None:
    for row, (_, colour, values) in enumerate(lanes):
        time, held = envelope(trace["time_s"], values)
        edges = np.append(time, time[-1])[np.flatnonzero(np.diff(held, prepend=0, append=0))]
        bars = [(start, end - start) for start, end in edges.reshape(-1, 2)]
        axes.broken_barh(bars, (row - 0.3, 0.6), color=colour, linewidth=0.8)
    axes.set_yticks(range(len(lanes)), [lane[0] for lane in lanes], fontsize=8)
    axes.set_ylim(len(lanes) - 0.4, -0.6)
    axes.yaxis.tick_right()


# Label, kind of quantity, how to draw it, the columns of which it needs one, and its height in inches.
_PANELS: tuple[tuple[str, str, Callable[[_Panel], None], tuple[str, ...], float], ...] = (
    ("Pressure", "kPa", _pressures, ("time_s",), 2.4),
    ("Balance", "%", _balance, ("p_air_kpa",), 1.3),
    ("Margin", "kPa", _margin, ("margin_kpa",), 1.5),
    ("Flow", "l/s", _flow, ("flow_lps",), 1.1),
    ("Air", AIR, _air_flow, ("air_lps",), 1.1),
    ("Expansion", "", _expansion, ("expansion", "true_expansion"), 1.3),
    ("Concentrate", "%", _concentrate, ("concentrate_pct",), 1.2),
)


def beside(trace: Trace, unheld: Trace) -> Trace:
    """For drawing a run together with the same one without the margin hold."""
    return trace | {
        UNHELD + name: unheld["true_" + name] for name in ("p_water_kpa", "margin_kpa", "cavitating")
    }


def plot_trace(trace: Trace, events: Sequence[AlarmEvent], display: Display = METRIC) -> Figure:
    panels = [panel for panel in _PANELS if any(_has(trace, name) for name in panel[3])]
    lanes = _lanes(trace)
    heights = [panel[4] for panel in panels] + [0.15 + 0.2 * len(lanes)] * bool(lanes)
    figure = Figure(figsize=(11, sum(heights) + 0.6), layout="constrained")
    column = figure.subplots(len(heights), 1, sharex=True, height_ratios=heights, squeeze=False)[:, 0]
    raised = [event for event in events if event.active]
    colours = {alarm.name: _PRIORITY_COLOURS[alarm.priority] for alarm in ALARMS}
    for axes, (label, kind, draw, _, _) in zip(column, panels, strict=False):
        draw(_Panel(axes, trace, display, kind))
        axes.set_ylabel(f"{label}, {display.unit(kind)}" if kind else label)
        if axes.get_legend_handles_labels()[0]:
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)
        for event in raised if len(raised) <= _MOST_MARKS else ():
            axes.axvline(event.time_s, color=colours[event.alarm], linewidth=0.8, linestyle=":")
    if lanes:
        _draw_lanes(column[-1], trace, lanes)
    for axes in column:
        axes.grid(alpha=0.25)
        axes.margins(x=0)
        axes.spines[["top", "right"]].set_visible(False)
        axes.ticklabel_format(axis="x", style="plain", useOffset=False)
    if trace["time_s"][-1] > trace["time_s"][0]:
        column[-1].set_xlim(trace["time_s"][0], trace["time_s"][-1])
    column[-1].set_xlabel("Time, s")
    return figure
