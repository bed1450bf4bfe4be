"""The page around the plots."""

import io
from collections.abc import Sequence
from pathlib import Path

import matplotlib
from jinja2 import Environment, PackageLoader

from foamfw import __version__
from foamsim.files.display import METRIC, Display
from foamsim.files.text import replacing
from foamsim.report.plots import plot_trace
from foamsim.report.thinning import sessions
from foamsim.report.timeline import Moment
from foamsim.scenario.checks import Check, check_lines
from foamsim.trace import AlarmEvent, Trace, alarm_events

_MOST_MOMENTS = 1000


def write_report(
    path: Path,
    title: str,
    notes: Sequence[str],
    trace: Trace,
    timeline: Sequence[Moment],
    checks: Sequence[Check] = (),
    display: Display = METRIC,
) -> None:
    """`notes` are lines for under the title. All text is escaped."""
    events = alarm_events(trace)
    template = Environment(loader=PackageLoader("foamsim.report", "."), autoescape=True).get_template(
        "page.html"
    )
    page = template.render(
        title=title,
        notes=[note for note in notes if note],
        plots="".join(_svg(part, events, display) for part in sessions(trace)),
        simulated="true_flow_lps" in trace,
        timeline=timeline[:_MOST_MOMENTS],
        left_out=max(len(timeline) - _MOST_MOMENTS, 0),
        checks=[(check.passed, check_lines(check)) for check in checks],
        failed=sum(not check.passed for check in checks),
        version=__version__,
    )
    with replacing(path) as file:
        file.write(page)


def _svg(trace: Trace, events: Sequence[AlarmEvent], display: Display) -> str:
    start_s, end_s = trace["time_s"][[0, -1]]
    svg = io.StringIO()
    with matplotlib.rc_context(
        {"svg.fonttype": "none", "svg.hashsalt": str(start_s), "path.simplify": False}
    ):
        figure = plot_trace(trace, [event for event in events if start_s <= event.time_s <= end_s], display)
        figure.savefig(svg, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return "<svg" + svg.getvalue().partition("<svg")[2]
