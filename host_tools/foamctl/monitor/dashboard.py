"""The dashboard. It fits 80 by 24."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from threading import Event
from typing import ClassVar

from rich.text import Text
from textual.app import App, ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.screen import ModalScreen
from textual.widgets import Digits, OptionList, Static

from foamctl.monitor import drawing, readings
from foamctl.monitor.readings import METRIC, US, Gauge, Units
from foamctl.monitor.trainer import Trainer
from foamctl.monitor.watch import View, Watch
from foamfw.core.signals import MODES

_REDRAW_S = 0.2
_SIMULATOR_ACTIONS = (
    "pump",
    "back_pressure",
    "tip",
    "mode",
    "fault",
    "mend",
    "confirm",
    "expansion",
    "preset",
)


class _Dial(Vertical):
    def __init__(self) -> None:
        super().__init__()
        self._heading, self._digits, self._remark = Static(), Digits(readings.UNKNOWN), Static()

    def compose(self) -> ComposeResult:
        yield from (self._heading, self._digits, self._remark)

    def show(self, gauge: Gauge, view: View) -> None:
        value = view.frame.get(gauge.field)
        self._heading.update(Text.assemble((gauge.name.upper(), "bold"), " ", gauge.scale.unit), layout=False)
        self._digits.update(gauge.scale.number(value))
        self._remark.update(Text(readings.remark(gauge, view)), layout=False)
        self.set_class(value is None, "unknown")


class _Picker(ModalScreen[str]):
    BINDINGS: ClassVar[list[BindingType]] = [("escape", "dismiss")]

    def __init__(self, title: str, choices: Sequence[str]) -> None:
        super().__init__()
        self._choices = choices
        self._list = OptionList(*choices)
        self._list.border_title, self._list.border_subtitle = title, "Enter chooses, Esc cancels"

    def compose(self) -> ComposeResult:
        yield self._list

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.dismiss(self._choices[event.option_index])


class Dashboard(App[None]):
    ENABLE_COMMAND_PALETTE = False
    # In a small window the alarms are the last thing to go.
    VERTICAL_BREAKPOINTS = [(0, "tiny"), (16, "short"), (22, "tall")]  # noqa: RUF012
    CSS = """
    Screen { background: #0d1117; color: #e6edf3; overflow: hidden; }
    Static { text-wrap: nowrap; text-overflow: ellipsis; padding: 0 1; }
    #title, #keys { background: #30363d; }
    #dials { height: 5; margin-top: 1; }
    _Dial Static { height: 1; padding: 0; text-align: center; }
    Digits { text-align: center; text-style: bold; }
    .unknown Digits { color: #6e7681; }
    #bar { height: 2; }
    #trends { height: 4; margin: 1 0; }
    #alarms { height: 1fr; }
    #controls { color: #d2a8ff; }
    .short #trends, .tiny #trends, .tiny #bar, .tiny #details, .tiny #controls { display: none; }
    _Picker { align: center middle; background: #0d1117 60%; }
    OptionList { width: 40; max-height: 80%; border: round #d2a8ff; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space,a,A", "acknowledge"),
        Binding("u,U", "units"),
        Binding("q,Q", "quit"),
        Binding("ctrl+c", "quit", priority=True),
        Binding("up", "pump(1)"),
        Binding("down", "pump(-1)"),
        Binding("right", "back_pressure(1)"),
        Binding("left", "back_pressure(-1)"),
        Binding("t,T", "tip"),
        Binding("m,M", "mode"),
        Binding("e,E", "expansion"),
        Binding("k,K", "confirm"),
        Binding("h,H", "preset"),
        Binding("f,F", "fault"),
        Binding("c,C", "mend"),
    ]

    def __init__(self, watch: Watch, units: Units, duration_s: float) -> None:
        super().__init__()
        self._feed = watch
        self._units = units
        self._duration_s = duration_s
        self._trainer = Trainer(watch)
        self._dials = [_Dial() for _ in range(4)]
        names = ("title", "bar", "details", "trends", "alarms", "controls", "keys")
        self._parts = {name: Static(id=name) for name in names}

    def compose(self) -> ComposeResult:
        title, *others = self._parts.values()
        yield title
        yield Horizontal(*self._dials, id="dials")
        yield from others

    def on_mount(self) -> None:
        self.set_interval(_REDRAW_S, self.redraw)
        self.call_after_refresh(self.redraw)

    def redraw(self) -> None:
        view, units, width = self._feed.view(), self._units, self.size.width - 2
        if view.time_s >= self._duration_s:
            self.exit()
        gauges = readings.gauges(view, units)
        for dial, gauge in zip(self._dials, gauges, strict=True):
            dial.show(gauge, view)
        generator = readings.is_generator(view)
        texts = {
            "title": self._title_bar(view, width),
            "bar": drawing.margin(view, units, width) if generator else drawing.balance(view, width),
            "details": Text("   ".join(readings.details(view, units))),
            "trends": Text("\n").join(drawing.trend(view, gauge, width) for gauge in gauges),
            "alarms": drawing.alarm_list(view, self._parts["alarms"].size.height, width),
            "controls": self._trainer.legend(view, units),
            "keys": Text("SPACE acknowledge   U metric/US   Q quit"),
        }
        for name, text in texts.items():
            self._parts[name].update(text, layout=name == "controls")

    def _title_bar(self, view: View, width: int) -> Text:
        left = Text(readings.state(view.frame) if view.frame else "NO DATA", "bold")
        right = Text(view.unit)
        if recorder := self._feed.recorder:
            failed = (f"  NOT RECORDING: {recorder.failure}", f"bold {drawing.BAD}")
            right.append(*(failed if recorder.failure else ("  ● recording", drawing.GOOD)))
        return Text.assemble(left, " " * max(width - len(left) - len(right), 2), right)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action not in _SIMULATOR_ACTIONS or self._feed.view().controls is not None

    def action_acknowledge(self) -> None:
        self._feed.request(lambda link: link.ask("acknowledge"))

    def action_units(self) -> None:
        self._units = US if self._units is METRIC else METRIC

    def action_pump(self, steps: int) -> None:
        self._trainer.move_pump(steps)

    def action_back_pressure(self, steps: int) -> None:
        self._trainer.move_back_pressure(steps)

    def action_tip(self) -> None:
        self._trainer.toggle_tip()

    def action_expansion(self) -> None:
        self._trainer.next_expansion()

    def action_confirm(self) -> None:
        self._trainer.hold_confirm()

    def action_preset(self) -> None:
        self._trainer.press_preset()

    def action_mend(self) -> None:
        self._trainer.mend()

    def action_mode(self) -> None:
        self._pick("Selector", MODES, self._trainer.select)

    def action_fault(self) -> None:
        self._pick("Inject a fault", self._trainer.faults(), self._trainer.inject)

    def _pick(self, title: str, choices: Sequence[str], then: Callable[[str], None]) -> None:
        self.push_screen(_Picker(title, choices), lambda choice: then(choice) if choice else None)


def show_dashboard(watch: Watch, units: Units, duration_s: float) -> None:
    """Should the listening thread die, the dashboard shows NO DATA, and its error is raised on leaving."""
    leaving = Event()

    def listen() -> None:
        while not leaving.is_set():
            watch.poll()

    with ThreadPoolExecutor(1) as pool:
        listening = pool.submit(listen)
        try:
            Dashboard(watch, units, duration_s).run()
        finally:
            leaving.set()
        listening.result()
