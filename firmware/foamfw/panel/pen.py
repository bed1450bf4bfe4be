"""Text, numbers and bars on the canvas, without making a single string."""

from foamfw.const import TYPE_CHECKING, const
from foamfw.core.fixed import clamp

if TYPE_CHECKING:
    from framebuf import FrameBuffer

CELL = const(8)  # the font's width and height
_WIDTH = const(128)
_DIGITS = ("0", "1", "2", "3", "4", "5", "6", "7", "8", "9")

# Seven segments as (x, y, width, height) in a 12 x 19 cell, and which of them each digit lights.
_SEGMENTS = (
    (0, 0, 12, 3),
    (9, 0, 3, 11),
    (9, 8, 3, 11),
    (0, 16, 12, 3),
    (0, 8, 3, 11),
    (0, 0, 3, 11),
    (0, 8, 12, 3),
)
_LIT = b"\x3f\x06\x5b\x4f\x66\x6d\x7d\x07\x7f\x6f"
_DASH = const(0x40)
_ONE = const(0x06)
_PITCH = const(15)


class Pen:
    def __init__(self, canvas: "FrameBuffer") -> None:
        self.canvas = canvas

    def banner(self, text: str, y: int) -> None:
        """Dark on light, centred."""
        self.canvas.fill_rect(0, y - 1, _WIDTH, CELL + 1, 1)
        self.canvas.text(text, (_WIDTH - CELL * len(text)) // 2, y, 0)

    def two_lines(self, text: str, y: int) -> None:
        """Broken at the last space that fits. Each line is the whole text, with the rest out of sight."""
        canvas = self.canvas
        split = text.rfind(" ", 0, _WIDTH // CELL + 1) if len(text) * CELL > _WIDTH else len(text)
        canvas.text(text, 0, y)
        canvas.fill_rect(CELL * split, y, _WIDTH, CELL, 0)
        canvas.text(text, -CELL * (split + 1), y + CELL)

    def number(self, value: "int | None", decimals: int, unit: str, right: int, y: int) -> int:
        """Ending at `right`; `value` is in units of its last digit. Returns where it starts."""
        canvas = self.canvas
        x = right - CELL * len(unit)
        canvas.text(unit, x, y)
        x -= 2 if unit else 0
        if value is None:
            canvas.text("--", x - 2 * CELL, y)
            return x - 2 * CELL
        rest = abs(value)
        while rest or decimals >= 0:
            x -= CELL
            canvas.text(_DIGITS[rest % 10], x, y)
            rest //= 10
            decimals -= 1
            if decimals == 0:
                x -= 3
                canvas.fill_rect(x + 1, y + 5, 2, 2, 1)
        if value < 0:
            x -= CELL
            canvas.text("-", x, y)
        return x

    def large(self, value: "int | None", right: int, y: int) -> None:
        """0 to 9999, or dashes for unknown."""
        rest = 0 if value is None else clamp(value, 0, 9999)
        for place in range(4):
            if value is not None and place and not rest:
                break
            lit = _DASH if value is None else _LIT[rest % 10]
            rest //= 10
            right -= _PITCH
            x = right - 1 if lit == _ONE else right + 3  # a 1 at the edge would split the number
            for left, top, width, height in _SEGMENTS:
                if lit & 1:
                    self.canvas.fill_rect(x + left, y + top, width, height, 1)
                lit >>= 1
