"""The report of step-partitioned."""

from pathlib import Path

import numpy as np
from matplotlib.ticker import MaxNLocator

from lrfsi.figures import as_png, make_panels
from lrfsi.page import Page
from lrfsi.tables import Summary, Table, read_table


def _motion(history: Table, folder: Path) -> bytes:
    figure, ((left, right),) = make_panels(1, 2)
    if "z_050" in history:
        for name, label in (("z_050", "x = 0.5"), ("z_075", "x = 0.75")):
            left.plot(history["time"], history[name], linewidth=1, label=label)
        left.set(xlabel="time", ylabel="deflection")
        left.legend(frameon=False)
        sheet = {
            name: column.reshape(len(history["time"]), -1)
            for name, column in read_table(folder / "deflection.csv").items()
        }
        most = np.abs(sheet["z"]).max() or 1
        mesh = right.pcolormesh(
            sheet["time"], sheet["x"], sheet["z"], cmap="RdBu_r", vmin=-most, vmax=most
        )
        right.set(xlabel="time", ylabel="x")
        figure.colorbar(mesh, ax=right, format="{x:.1e}", fraction=0.25, pad=0.02)
        return as_png(figure)
    for panel, name in ((left, "drag"), (right, "probe1_uy" if "probe1_uy" in history else "lift")):
        panel.plot(history["time"], history[name], linewidth=1)
        panel.set(xlabel="time", ylabel=name)
    return as_png(figure)


def _convergence(history: Table, residuals: Table) -> bytes:
    figure, ((left, middle, right),) = make_panels(1, 3)
    for step in np.unique(residuals["step"][[0, -1]]):
        rows = {name: column[residuals["step"] == step] for name, column in residuals.items()}
        values = np.maximum(rows["residual"], 1e-17)
        is_true = rows["is_estimate"] == 0
        (line,) = left.semilogy(rows["evaluation"], values, linewidth=1, label=f"step {step:.0f}")
        left.semilogy(rows["evaluation"][is_true], values[is_true], ".", color=line.get_color())
    left.set(xlabel="evaluation (dots: true residuals)", ylabel="relative residual")
    left.legend(frameon=False)
    middle.plot(history["time"], np.cumsum(history["evaluations"]), ".-", markersize=3)
    middle.set(xlabel="time", ylabel="evaluations so far")
    right.plot(history["time"], history["dimension"], ".-", markersize=3)
    right.set(xlabel="time", ylabel="directions kept")
    for axis in (left.xaxis, middle.yaxis, right.yaxis):
        axis.set_major_locator(MaxNLocator(6, integer=True))
    return as_png(figure)


def fill(page: Page, summary: Summary, folder: Path) -> None:
    page.verdict(
        f"{summary['steps']} steps meet the tolerance {summary['tolerance']:g}, "
        f"with {summary['evaluations']} evaluations of fluid and structure."
        + (f" The run stopped: {summary['stop_reason']}." if "stop_reason" in summary else ""),
        summary["converged"],
    )
    history = read_table(folder / "history.csv")
    if len(history["time"]) > 0:
        shown = list(history)[2:-2][:4]
        page.table(["time", *shown], [[float(history[name][-1]) for name in ["time", *shown]]])
    if len(history["time"]) > 1:
        page.heading("Motion")
        page.picture(_motion(history, folder), "the motion in time")
    residuals = read_table(folder / "residuals.csv")
    if len(residuals["step"]) > 0:
        page.heading("Coupling")
        page.picture(_convergence(history, residuals), "residuals and evaluations")
