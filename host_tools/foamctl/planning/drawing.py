"""An answer's curves as an image. Importing this loads matplotlib, so do it only when a plot is wanted."""

from collections.abc import Sequence
from io import BytesIO

from matplotlib.figure import Figure

from foamctl.planning.answer import Plot


def draw(plots: Sequence[Plot], image_format: str) -> bytes:
    figure = Figure(figsize=(7.5, 4.2 * len(plots)), dpi=120, layout="constrained")
    for row, plot in enumerate(plots, 1):
        axes = figure.add_subplot(len(plots), 1, row)
        for curve in plot.curves:
            style = "o" if len(curve.x) == 1 else "--" if curve.dashed else "-"
            axes.plot(curve.x, curve.y, style, label=curve.label)
        axes.set(title=plot.title, xlabel=plot.x_label, ylabel=plot.y_label)
        axes.grid(alpha=0.3)
        axes.legend()
    image = BytesIO()
    figure.savefig(image, format=image_format)
    return image.getvalue()
