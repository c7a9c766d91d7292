"""Draws the benchmarks' figures as the picture that docs/speed.md shows.

Its top compares the bridge with its peers, in a tap's time and in memory. Its bottom shows each
figure that has a target, as a share of that target.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure as Picture

from benchmarks.figure import Figure
from benchmarks.taps import BARE_SCRIPT, NODE_RED

_CONTENDER_LABELS = {
    BARE_SCRIPT: "Bare script",
    NODE_RED: "Node-RED",
    "7941m3": "Tapgate, 7941M3",
    "rfid2": "Tapgate, RFID2",
    "m102gpc": "Tapgate, M102GPC",
}
_BRIDGE_COLOUR = "#1f6fb2"
_PEER_COLOUR = "#9aa0a6"
_MISSED_COLOUR = "#d9730d"
_MAX_DRAWN_SHARE = 1.5
"""Longer bars are cut off here, so that the others stay readable. Their labels stay true."""


@dataclass(frozen=True, slots=True)
class _Bar:
    name: str
    length: float
    label: str
    colour: str


def draw(figures: Sequence[Figure], path: Path) -> None:
    """Save the picture at `path`. `figures` must include those of the part `taps`."""
    picture = Picture(figsize=(10, 9), layout="constrained")
    grid = picture.add_gridspec(2, 1, height_ratios=(1, 3.2))
    top = picture.add_subfigure(grid[0])
    bottom = picture.add_subfigure(grid[1])

    time_axes, memory_axes = top.subplots(1, 2)
    _draw_bars(time_axes, "A tap, median in ms", _contender_bars(figures, "median"))
    _draw_bars(memory_axes, "Resident memory in MB", _contender_bars(figures, "resident"))

    target_axes = bottom.subplots()
    _draw_bars(target_axes, "Each figure as a share of its target", _target_bars(figures))
    target_axes.axvline(1, color="black", linewidth=0.8, zorder=0)
    picture.savefig(path, dpi=100)


def _contender_bars(figures: Sequence[Figure], quantity: str) -> list[_Bar]:
    values = {figure.name: figure.value for figure in figures}
    bars = []
    for contender, name in _CONTENDER_LABELS.items():
        value = values[f"{contender}: {quantity}"]
        colour = _PEER_COLOUR if contender in (BARE_SCRIPT, NODE_RED) else _BRIDGE_COLOUR
        bars.append(_Bar(name, value, f"{value:.3g}", colour))
    return bars


def _target_bars(figures: Sequence[Figure]) -> list[_Bar]:
    bars = []
    for figure in figures:
        if not figure.most:  # A target of zero has no shares either.
            continue
        share = figure.value / figure.most
        length = min(share, _MAX_DRAWN_SHARE)
        if figure.misses_target:
            bars.append(_Bar(figure.name, length, f"{share:.2f}, missed", _MISSED_COLOUR))
        else:
            bars.append(_Bar(figure.name, length, f"{share:.2f}", _BRIDGE_COLOUR))
    return bars


def _draw_bars(axes: Axes, title: str, bars: Sequence[_Bar]) -> None:
    drawn = axes.barh(
        [bar.name for bar in bars],
        [bar.length for bar in bars],
        color=[bar.colour for bar in bars],
    )
    background = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    axes.bar_label(drawn, [bar.label for bar in bars], padding=4, bbox=background)
    axes.set_title(title, loc="left")
    axes.invert_yaxis()
    axes.margins(x=0.2, y=0.02)
    axes.set_xticks([])
    axes.spines[["top", "right", "bottom"]].set_visible(False)
