"""The performance profile (Dolan & Moré 2002) of a campaign's settings, as a picture."""

import textwrap
from bisect import bisect_right
from collections.abc import Sequence
from itertools import cycle
from pathlib import Path

from bpc.bench.runs import Run
from bpc.bench.versus import Setups, ratios_to_fastest
from bpc.report.text import count, printable
from instances import InputError
from instances.writing import write_bytes

_SUFFIXES = (".png", ".svg", ".pdf")


def check_drawable(path: Path) -> None:
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError("the suffix names no picture format. Use .png, .svg or .pdf.", path)


def write_profile(path: Path, runs: Sequence[Run], setups: Setups) -> None:
    from matplotlib.ticker import PercentFormatter

    from bpc.report.figure import new_figure, picture_of

    instances, ratios = ratios_to_fastest(runs, setups)
    end = 1.2 * max([2, *(ratio for own in ratios.values() for ratio in own)])
    with new_figure(7, 4.2 + 0.25 * len(setups)) as figure:
        axes = figure.subplots()
        for (versus, own), dashes in zip(ratios.items(), cycle(["-", "--", "-.", ":"])):
            factors = [1, *own, end]
            shares = [bisect_right(own, factor) / max(instances, 1) for factor in factors]
            name = textwrap.fill(printable(versus), 70) or "the campaign's own settings"
            label = f"{name} ({len(own)} proven)"
            axes.step(factors, shares, where="post", linestyle=dashes, linewidth=2, label=label)
        axes.set_xscale("log", base=2)
        axes.xaxis.set_major_formatter("{x:,.0f}")
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.set(
            xlim=(1, end),
            ylim=(-0.02, 1.02),
            title=f"Performance profile on {count(instances, 'instance')}",
            xlabel="Time as a multiple of the fastest proof",
            ylabel="Instances proven",
        )
        axes.grid(alpha=0.3)
        figure.legend(loc="outside lower center")
    write_bytes(path, picture_of(figure, path.suffix[1:].lower()))
