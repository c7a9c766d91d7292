"""One picture of the figures: the bridge beside its peers, and each figure beside its target."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure as Picture

from benchmarks.figure import Figure
from benchmarks.taps import NODE_RED, SCRIPT

_CONTENDERS = {
    SCRIPT: "Bare script",
    NODE_RED: "Node-RED",
    "7941m3": "Tapgate, 7941M3",
    "rfid2": "Tapgate, RFID2",
    "m102gpc": "Tapgate, M102GPC",
}
_OURS, _THEIRS, _MISSED = "#1f6fb2", "#9aa0a6", "#d9730d"
_LONGEST_BAR = 1.5


def draw(figures: Sequence[Figure], path: Path) -> None:
    picture = Picture(figsize=(10, 9), layout="constrained")
    grid = picture.add_gridspec(2, 1, height_ratios=(1, 3.2))
    top, bottom = picture.add_subfigure(grid[0]), picture.add_subfigure(grid[1])
    values = {figure.name: figure.value for figure in figures}
    titles = {"median": "A tap, median in ms", "resident": "Resident memory in MB"}
    for axes, (kind, title) in zip(top.subplots(1, 2), titles.items(), strict=True):
        sizes = [values[f"{name}: {kind}"] for name in _CONTENDERS]
        colours = [_THEIRS if name in (SCRIPT, NODE_RED) else _OURS for name in _CONTENDERS]
        labels = [f"{size:.3g}" for size in sizes]
        _bars(axes, title, list(_CONTENDERS.values()), sizes, labels, colours)
    shares = {figure: figure.value / figure.most for figure in figures if figure.most}
    _bars(
        axes := bottom.subplots(),
        "Each figure as a share of its target",
        [figure.name for figure in shares],
        [min(share, _LONGEST_BAR) for share in shares.values()],
        [f"{share:.2f}{', missed' * (share > 1)}" for share in shares.values()],
        [_MISSED if figure.is_missed else _OURS for figure in shares],
    )
    axes.axvline(1, color="black", linewidth=0.8, zorder=0)
    picture.savefig(path, dpi=100)


def _bars(
    axes: Axes,
    title: str,
    names: list[str],
    sizes: list[float],
    labels: list[str],
    colours: list[str],
) -> None:
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    axes.bar_label(axes.barh(names, sizes, color=colours), labels, padding=4, bbox=backing)
    axes.set_title(title, loc="left")
    axes.invert_yaxis()
    axes.margins(x=0.2, y=0.02)
    axes.set_xticks([])
    axes.spines[["top", "right", "bottom"]].set_visible(False)
