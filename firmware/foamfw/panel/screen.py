"""The operator's screen. It is drawn a part at a time and then sent a slice at a time, one step a call."""

from foamfw.const import TYPE_CHECKING, const
from foamfw.core.alarm_table import COMPRESSOR_HOT, NO_CONCENTRATE
from foamfw.core.alarms import is_active, top
from foamfw.core.fixed import clamp, scale
from foamfw.core.params import CAFS
from foamfw.core.settings import Settings
from foamfw.core.signals import FOAM, HELD_HOT, HELD_NO_CONCENTRATE, HOLDS, Status
from foamfw.panel.pen import CELL, Pen

if TYPE_CHECKING:
    from foamfw.board.oled import Oled

_WIDTH = const(128)
_LARGE_Y = const(9)
_BAR_Y = const(30)
_ROW_1_Y = const(39)
_ROW_2_Y = const(47)
_FOOT_Y = const(56)
_FRAMES_A_PAGE = const(6)  # about two seconds
_MODES = ("OFF", "WATER", "SOLUTION", "FOAM", "AIR", "FLUSH")
_MARGIN_HOLDS = ("manual", "holding", "at lowest", "at highest", "waiting", "easing")
_SAID_BY = {HELD_NO_CONCENTRATE: NO_CONCENTRATE, HELD_HOT: COMPRESSOR_HOT}  # in the very same words


class Screen:
    def __init__(self, display: "Oled", settings: Settings, status: Status) -> None:
        self._display = display
        self._canvas = display.canvas
        self._pen = Pen(display.canvas)
        self._settings = settings
        self._status = status
        self._parts = (
            self._left_gauge,
            self._right_gauge,
            self._bar_and_foot,
            self._first_row,
            self._second_row,
        )
        self._step = 0
        self._alarm_frames = 0
        self._remedy = ""
        self.lamp_test = False
        self.notice = ""  # shown instead of the readings

    def step(self) -> None:
        if self._step == len(self._parts):
            if self._display.send():
                self._step = 0
        elif self.notice or self.lamp_test:
            self._draw_notice()
        else:
            self._parts[self._step]()
            self._step += 1

    def finish(self) -> None:
        """Show the present state now, however long that takes."""
        for _ in range(2):
            self.step()
            while self._step:
                self.step()

    def _draw_notice(self) -> None:
        self._canvas.fill(self.lamp_test)
        if not self.lamp_test:
            self._pen.banner(self.notice, 12)
            self._pen.two_lines("Outputs are off. Water only", 32)
        self._step = len(self._parts)

    def _pressure(self, pa: "int | None") -> "int | None":
        if pa is None:
            return None
        return (pa + 3447) // 6895 if self._settings.display_units else (pa + 500) // 1000

    def _left_gauge(self) -> None:
        canvas = self._canvas
        canvas.fill(0)
        if self._status.margin_hold:  # up here, as no alarm hides it
            canvas.fill_rect(0, 0, 44, CELL - 1, 1)
            canvas.fill_rect(5, 0, 34, CELL - 1, 0)
            canvas.text("HOLD", 6, 0)
        else:
            canvas.text("WATER" if self._settings.kind == CAFS else "INLET", 0, 0)
        canvas.text("psi" if self._settings.display_units else "kPa", 48, 0)
        self._pen.large(self._pressure(self._status.p_water_pa), 57, _LARGE_Y)

    def _right_gauge(self) -> None:
        cafs = self._settings.kind == CAFS
        label = "BACK" if not cafs else "NO AIR" if self._status.hold else "AIR"
        self._canvas.text(label, _WIDTH - CELL * len(label), 0)
        self._pen.large(
            self._pressure(self._status.p_air_pa if cafs else self._status.p_out_pa), _WIDTH, _LARGE_Y
        )

    def _bar_and_foot(self) -> None:
        status = self._status
        alarm = top(status)
        if status.hold:
            if alarm is None or alarm.bit != _SAID_BY.get(status.hold):
                self._pen.banner(HOLDS[status.hold], _BAR_Y)
        elif self._settings.kind != CAFS:
            self._margin_bar(status.margin_permille)
        elif status.mode == FOAM and status.p_water_pa and status.p_air_pa is not None:
            self._balance_bar(scale(status.p_air_pa - status.p_water_pa, 1000, abs(status.p_water_pa)))

        self._remedy = ""
        if alarm is None:
            self._alarm_frames = 0
            self._mode_foot()
            return
        if is_active(alarm, status):
            self._pen.banner(alarm.text, _FOOT_Y)
        else:  # over, and waiting to be acknowledged
            self._canvas.text(alarm.text, 0, _FOOT_Y)
        if self._alarm_frames < _FRAMES_A_PAGE:  # the remedy and the figures take turns
            self._remedy = alarm.remedy
        self._alarm_frames = (self._alarm_frames + 1) % (2 * _FRAMES_A_PAGE)

    def _balance_bar(self, above_permille: int) -> None:
        """From -10 to +15 %. The box is the band."""
        canvas = self._canvas
        canvas.hline(0, _BAR_Y + 3, _WIDTH, 1)
        canvas.fill_rect(51, _BAR_Y, 27, 7, 0)
        canvas.rect(51, _BAR_Y, 27, 7, 1)
        canvas.fill_rect(clamp(49 + above_permille * 51 // 100, 0, _WIDTH - 5), _BAR_Y, 5, 7, 1)

    def _margin_bar(self, margin_permille: "int | None") -> None:
        """Full at half the limit, with a notch at the warning."""
        if margin_permille is None:
            self._pen.banner("margin unknown", _BAR_Y)
            return
        length = clamp(margin_permille * _WIDTH // 500, 0, _WIDTH)
        notch = self._settings.margin_warning_permille * _WIDTH // 500
        self._canvas.rect(0, _BAR_Y, _WIDTH, 7, 1)
        self._canvas.fill_rect(0, _BAR_Y, length, 7, 1)
        self._canvas.fill_rect(notch - 1, _BAR_Y + 1, 2, 5, int(length < notch))

    def _mode_foot(self) -> None:
        status, settings = self._status, self._settings
        self._canvas.text(_MODES[status.mode], 0, _FOOT_Y)
        if status.flush_left_l == 0:
            self._canvas.text("done", _WIDTH - 4 * CELL, _FOOT_Y)
        elif status.flush_left_l and settings.display_units:
            self._pen.number(status.flush_left_l * 1000 // 3785, 0, "gal", _WIDTH, _FOOT_Y)
        elif status.flush_left_l:
            self._pen.number(status.flush_left_l, 0, "L", _WIDTH, _FOOT_Y)
        elif status.starting:
            self._canvas.text("start", _WIDTH - 5 * CELL, _FOOT_Y)
        elif status.mode == FOAM and status.margin_hold is not None:
            word = _MARGIN_HOLDS[status.margin_hold]
            self._canvas.text(word, _WIDTH - CELL * len(word), _FOOT_Y)
        elif status.mode == FOAM and settings.kind == CAFS:
            expansion = settings.expansion_x100
            x = self._pen.number(expansion // 10, 1, "", _WIDTH, _FOOT_Y)
            name = "wet" if expansion == settings.preset_wet_x100 else "set"
            name = "med" if expansion == settings.preset_medium_x100 else name
            name = "dry" if expansion == settings.preset_dry_x100 else name
            self._canvas.text(name, x - 4 * CELL, _FOOT_Y)

    def _first_row(self) -> None:
        """Flow, and expansion or margin."""
        status, pen = self._status, self._pen
        if self._remedy:
            pen.two_lines(self._remedy, _ROW_1_Y)
            return
        flow = status.flow_ml_s
        if self._settings.display_units:
            x = pen.number(None if flow is None else (flow * 100 + 3154) // 6309, 0, "gpm", 61, _ROW_1_Y)
        else:
            x = pen.number(None if flow is None else (flow + 50) // 100, 1, "L/s", 61, _ROW_1_Y)
        if status.flow_estimated:
            self._canvas.text("?", 61, _ROW_1_Y)
        if self._settings.kind != CAFS:
            x = pen.number(self._pressure(status.margin_pa), 0, "", _WIDTH, _ROW_1_Y)
            self._canvas.text("mgn", x - 3 * CELL - 3, _ROW_1_Y)
        elif status.expansion_x100 is not None:
            x = pen.number(min((status.expansion_x100 + 5) // 10, 999), 1, "", _WIDTH, _ROW_1_Y)
            rough = (status.expansion_error_x100 or 0) * 10 > status.expansion_x100
            rough = rough or (self._settings.has_air_meter and status.air_ml_s is None)
            self._canvas.text("x?" if rough else "x", x - CELL * (2 if rough else 1), _ROW_1_Y)

    def _second_row(self) -> None:
        """Concentrate and time left; or, with the margin going, the pressure needed and the time to loss."""
        status, pen = self._status, self._pen
        if self._remedy:
            return
        if status.restore_inlet_pa is not None and (status.alarms_active or status.time_to_loss_ms):
            self._canvas.text("need", 0, _ROW_2_Y)
            pen.number(self._pressure(status.restore_inlet_pa), 0, "", 72, _ROW_2_Y)
            if status.time_to_loss_ms is not None:
                pen.number(status.time_to_loss_ms // 1000, 0, "s", _WIDTH, _ROW_2_Y)
        elif self._settings.has_dosing:
            ppm, left_s = status.concentrate_ppm, status.time_left_s
            pen.number(None if ppm is None else min((ppm + 50) // 100, 9999), 2, "%", 45, _ROW_2_Y)
            pen.number(None if left_s is None else min(left_s // 60, 999), 0, "min", _WIDTH, _ROW_2_Y)
