"""An answer's curves as an image. Importing this loads matplotlib, so do it only when a plot is wanted."""

from collections.abc import Sequence
from io import BytesIO

import numpy as np
from matplotlib.figure import Figure

from foamctl.planning.answer import Plot
from foamsim.files.display import Display

# Red and amber are kept for trouble, and nothing is green, which would look like a verdict.
_ROLE_COLOURS = {"limit": "#c62828", "warning": "#e6a100", "guide": "#7a8794"}
_VALUE_COLOURS = ("#0b62a4", "#222222", "#7b3fa0", "#5aa9e6", "#8c6d4f")


def draw(plots: Sequence[Plot], image_format: str, display: Display) -> bytes:
    figure = Figure(figsize=(7.5, 4.2 * len(plots)), dpi=120, layout="constrained")
    for row, plot in enumerate(plots, 1):
        axes = figure.add_subplot(len(plots), 1, row)
        axes.set_prop_cycle(color=_VALUE_COLOURS)
        for curve in plot.curves:
            style = "o" if len(curve.x) == 1 else "-" if curve.role == "value" else "--"
            x, y = (
                display.value(np.array(curve.x), plot.x.kind),
                display.value(np.array(curve.y), plot.y.kind),
            )
            axes.plot(x, y, style, label=curve.label, color=_ROLE_COLOURS.get(curve.role))
        x_label, y_label = (axis.label.format(display.unit(axis.kind)) for axis in (plot.x, plot.y))
        axes.set(title=plot.title, xlabel=x_label, ylabel=y_label)
        axes.grid(alpha=0.3)
        axes.legend()
    image = BytesIO()
    figure.savefig(image, format=image_format)
    return image.getvalue()
