"""Drawing a figure of the catalogue from its tables, and saving it."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from numit.files.atomic import PathLike, replace_atomically
from numit.plots.canvas import Canvas
from numit.tables.gaps import find_reason_not_made

_BANNER_PAD = 4 / 72  # inches: above a banner, and a little below it


def draw_figure(
    function: str, canvas: Canvas, tables: Mapping[str, pd.DataFrame], options: Mapping[str, Any]
) -> Figure:
    """Call the function of this name, or draw a notice if its analysis was not made."""
    with canvas.apply_style():
        for table in tables.values():
            if reason := find_reason_not_made(table):
                return canvas.draw_notice(reason)
        return resolve_name(function)(canvas, **tables, **options)


def _measure_banner(figure: Figure, dpi: int) -> dict[str, Any]:
    """Note the banner's height in the PNG, since a page says the banner once and hides the rest."""
    banners = (text for text in figure.texts if text.get_gid() == "banner")
    inches = sum(text.get_window_extent().height / figure.dpi + _BANNER_PAD for text in banners)
    return {"Banner rows": str(round(inches * dpi))}


def save_figure(figure: Figure, canvas: Canvas, paths: Iterable[PathLike]) -> None:
    """Save the figure in the format of each path."""
    with canvas.apply_style():
        # `savefig` would lay it out for each file, and draw it once more to do so.
        if layout := figure.get_layout_engine():
            layout.execute(figure)
            figure.set_layout_engine(None)
        for path in paths:
            file_format = Path(path).suffix[1:]
            metadata = {"pdf": {"CreationDate": None}, "png": _measure_banner(figure, canvas.dpi)}
            with replace_atomically(path) as partial:
                figure.savefig(
                    partial, format=file_format, dpi=canvas.dpi, metadata=metadata.get(file_format)
                )
