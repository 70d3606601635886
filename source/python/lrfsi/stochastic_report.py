"""The report of step-stochastic and step-control."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from lrfsi.arrays import Floats
from lrfsi.figures import as_png, make_panels
from lrfsi.page import Page
from lrfsi.random_result import RandomResult
from lrfsi.tables import Summary, Table, read_table

MOST_POINTS = 20000
FIELDS = ("solution", "state", "velocity", "pressure", "control")
FIGURES = ("cost", "tracking", "misfit", "state_deviation", "control_norm", "compression")


def _shown_points(points: Floats) -> Any:
    """In 3D, the nodes that are nearest to the middle plane across z."""
    shown = np.arange(len(points))
    if points.shape[1] == 3:
        distance = np.abs(points[:, 2] - (points[:, 2].min() + points[:, 2].max()) / 2)
        count = int(len(points) ** (2 / 3) / 4) + 3
        shown = np.flatnonzero(distance <= np.sort(distance)[count] + 1e-9 * distance.max())
    return np.random.default_rng(0).permutation(shown)[:MOST_POINTS]


def _moments(result: RandomResult) -> bytes:
    names = [name for name in FIELDS if name in result.names]
    shown = _shown_points(result.points)
    x, y = result.points[shown, :2].T
    figure, panels = make_panels(len(names), 2)
    for name, row in zip(names, panels):
        for panel, moment in zip(row, (result.mean, result.std)):
            values = moment(name)[shown]
            is_vector = values.shape[1] > 1
            sizes = np.linalg.norm(values, axis=1) if is_vector else values[:, 0]
            colours = panel.tripcolor(x, y, sizes, shading="gouraud")
            title = f"{name}, {moment.__name__}" + (" (length)" if is_vector else "")
            panel.set_title(title, fontsize=10)
            panel.set(aspect="equal", xlim=(x.min(), x.max()), ylim=(y.min(), y.max()))
            figure.colorbar(colours, ax=panel, format="{x:.3g}")
    return as_png(figure)


def _convergence(residuals: Table, history: Table, tolerance: float) -> bytes:
    figure, ((left, middle, right),) = make_panels(1, 3)
    for solve in np.unique(residuals["solve"]):
        rows = residuals["solve"] == solve
        values = np.maximum(residuals["residual"][rows], 1e-17)
        left.semilogy(residuals["iteration"][rows], values, ".-", color="C0", linewidth=0.8)
    left.axhline(tolerance, color="k", linestyle="--", linewidth=1)
    left.set(xlabel="iteration (dashed: the tolerance)", ylabel="relative residual")
    left.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    for panel, moment in ((middle, "mean"), (right, "std")):
        for name in [name for name in history if name.endswith(moment)][:6]:
            panel.plot(history["time"], history[name], linewidth=1, label=name)
        panel.set_xlabel("time")
        panel.set_visible(len(history["time"]) > 1 and len(history) > 1)
        if panel.get_visible():
            panel.legend(frameon=False, fontsize=8)
    return as_png(figure)


def _numbers(values: Any) -> str:
    return ", ".join(f"{value:.6g}" for value in np.atleast_1d(values))


def fill(page: Page, summary: Summary, folder: Path) -> None:
    residual = "not finite" if summary["residual"] is None else f"{summary['residual']:.1e}"
    page.verdict(
        f"The true residual is {residual}, and the tolerance {summary['tolerance']:g}."
        + (f" The run stopped: {summary['stop_reason']}." if "stop_reason" in summary else ""),
        summary["converged"],
    )
    sizes = [name for name in ("unknowns", "polynomials", "iterations") if name in summary]
    page.table([*sizes, "ranks"], [[*map(summary.get, sizes), _numbers(summary["ranks"][-16:])]])
    if figures := [name for name in FIGURES if name in summary]:
        page.heading("Control")
        page.table([name.replace("_", " ") for name in figures], [[*map(summary.get, figures)]])
    if rows := summary.get("row_residuals"):
        page.table([f"{name} row's residual" for name in rows], [list(rows.values())])
    page.heading("Mean and standard deviation" + (" at the end" if summary["time"] > 0 else ""))
    if summary["probes"]:
        keys = ("point", "mean", "std")
        page.table(keys, [[_numbers(probe[key]) for key in keys] for probe in summary["probes"]])
    page.picture(_moments(RandomResult(folder)), "mean and standard deviation")
    residuals, history = (read_table(folder / name) for name in ("residuals.csv", "history.csv"))
    if len(residuals["solve"]) > 0 or len(history["time"]) > 1:
        page.heading("Convergence, and the probes in time")
        page.picture(_convergence(residuals, history, summary["tolerance"]), "convergence")
