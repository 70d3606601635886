"""The report of step-fsi."""

import importlib
import re
from pathlib import Path
from typing import Any, Optional

import numpy as np

from lrfsi.page import Page
from lrfsi.result import Result
from lrfsi.tables import Summary, parameter_label, read_table

MOST_FAILURES = 20
MOST_PLOTTED = 8
IN_A_ROW = 4
FEW_PARAMETERS = 4  # with more, plots and tables take another layout


def _plots() -> Any:
    """matplotlib takes a second to load, and one stationary sample has nothing to plot."""
    return importlib.import_module("lrfsi.plots")


def _main_outputs(result: Result) -> list[str]:
    """The quantities, which the user asked for. Forces and probes fill up the first row."""
    others = [name for name in result.outputs if re.fullmatch(r"drag|lift|probe\d+_\w+", name)]
    quantities = [name for name in result.outputs if name not in others]

    def not_zero(names: list[str]) -> list[str]:
        return [name for name in names if np.any(result.outputs[name])]

    shown = not_zero(quantities)[:MOST_PLOTTED]
    shown += not_zero(others[:IN_A_ROW])[: max(IN_A_ROW - len(shown), 0)]
    return shown or (quantities + others)[:1]


def _in_rows(names: list[str]) -> list[list[str]]:
    return [names[i : i + IN_A_ROW] for i in range(0, len(names), IN_A_ROW)]


def _scientific(value: Optional[float]) -> str:
    return "not finite" if value is None else f"{value:.1e}"


def _with_mesh_error(value: float, entry: Summary, key: str = "mesh_error") -> Any:
    if key not in entry:
        return value
    return f"{value:.6g} ± " + ("unknown" if entry[key] is None else f"{entry[key]:.2g}")


def _add_overview(page: Page, summary: Summary) -> None:
    worst = _scientific(summary["max_residual"])
    page.verdict(
        f"{summary['converged_samples']} of {summary['samples']} samples have converged, at the "
        f"tolerance {summary['tolerance']:g}. The worst residual is {worst}. "
        + summary.get("stop_reason", ""),
        summary["converged"],
    )
    names = ("unknowns", "rank", "clusters", "factorizations", "steps", "min_determinant")
    shown = [name for name in names if name in summary]
    page.table(
        [name.replace("_", " ") for name in shown] + ["seconds", "memory, MB"],
        [
            [summary[name] for name in shown]
            + [f"{summary['wall_seconds']:.1f}", round(summary["peak_memory_mb"])]
        ],
    )
    if limited := summary.get("limited_by_rounding"):
        page.paragraph(
            f"Only rounding errors keep {len(limited)} of the samples above the tolerance. They "
            "count as converged, since the errors of their fields are within 100 tolerances."
        )
    if estimates := summary.get("error_estimates"):
        page.paragraph(
            "The solver's relative errors, as estimated: "
            + ", ".join(f"{name} {_scientific(value)}" for name, value in estimates.items())
            + ". Those of the mesh are far larger."
        )
    if cut := summary.get("samples_with_cut_steps"):
        page.paragraph(
            f"Steps were halved for {len(cut)} samples; the first are {cut[:MOST_FAILURES]}."
        )
    if failures := summary.get("failures"):
        page.heading("Samples that missed")
        page.table(
            ["sample", "reason"],
            [[entry["sample"], entry["reason"]] for entry in failures[:MOST_FAILURES]],
        )
        if len(failures) > MOST_FAILURES:
            page.paragraph(f"summary.json lists all {len(failures)}.")


def _add_pictures(page: Page, result: Result) -> None:
    outputs = _main_outputs(result)
    if len(result.ranges) > FEW_PARAMETERS:
        for name in outputs:
            picture = _plots().output_against_many_parameters(result, name)
            page.picture(picture, f"{name} against parameters")
        return
    for row in _in_rows(outputs):
        page.picture(_plots().outputs_against_parameters(result, row), "outputs against parameters")


def _add_by_parameter(page: Page, result: Result, cells: dict[str, list[str]]) -> None:
    """`cells` has a text for each output and parameter. Many parameters run down the page."""
    labels = [parameter_label(name) for name in result.ranges]
    if len(labels) <= FEW_PARAMETERS:
        page.table(["output", *labels], [[name, *row] for name, row in cells.items()])
        return
    for outputs in _in_rows(list(cells)):
        page.table(["parameter", *outputs], zip(labels, *(cells[name] for name in outputs)))


def _add_statistics(page: Page, result: Result, statistics: Summary) -> None:
    are_few = len(result.ranges) <= FEW_PARAMETERS

    def place(extreme: Summary) -> list[str]:
        return [f"{extreme['parameters'][name]:.4g}" for name in result.ranges]

    def cells(extreme: Summary) -> list[Any]:
        value = _with_mesh_error(extreme["value"], extreme)
        return [value, ", ".join(place(extreme)) if are_few else extreme["sample"]]

    if are_few:
        labels = " and ".join(map(parameter_label, result.ranges))
        page.paragraph(f"Each extreme comes with its {labels}.")
    at = "at" if are_few else "in sample"
    page.table(
        ["output", "mean", "standard deviation", "least", at, "greatest", at],
        [
            [name, _with_mesh_error(entry["mean"], entry, "largest_mesh_error"), entry["std"]]
            + [*cells(entry["min"]), *cells(entry["max"])]
            for name, entry in statistics.items()
        ],
    )
    if are_few:
        return
    page.paragraph("Where each plotted output is least, and in brackets where it is greatest.")
    places = {
        name: zip(place(statistics[name]["min"]), place(statistics[name]["max"]))
        for name in _main_outputs(result)
        if name in statistics
    }
    _add_by_parameter(
        page, result, {name: [f"{a} ({b})" for a, b in pairs] for name, pairs in places.items()}
    )


def _add_sobol_indices(page: Page, result: Result, statistics: Summary) -> None:
    cells = {
        name: [
            f"{entry['sobol_first_order'][p]:.3f} ({entry['sobol_total'][p]:.3f})"
            for p in result.ranges
        ]
        for name, entry in statistics.items()
        if "sobol_total" in entry
    }
    if cells and len(result.ranges) > 1:
        page.heading("Sobol indices")
        page.paragraph(
            "Each parameter's share of the variance: alone, and in brackets with its interactions."
        )
        _add_by_parameter(page, result, cells)


def _add_outputs(page: Page, result: Result, statistics: Summary) -> None:
    page.heading("Outputs" + (f" at t = {result.time:g}" if result.time > 0 else ""))
    statistics = {
        name: entry for name, entry in statistics.items() if entry["mean"] or entry["std"]
    }
    if result.mesh_errors:
        page.paragraph(
            "After ± comes the mesh's error, as estimated from a second level of the mesh. It is "
            "no bound. A mean has the largest estimate of all samples."
        )
    if not result.ranges:
        page.table(
            ["output", "value"],
            [
                [name, _with_mesh_error(entry["mean"], entry["min"])]
                for name, entry in statistics.items()
            ],
        )
        return
    _add_pictures(page, result)
    _add_statistics(page, result, statistics)
    _add_sobol_indices(page, result, statistics)


def fill(page: Page, summary: Summary, folder: Path) -> None:
    result = Result(folder)
    _add_overview(page, summary)
    if "outputs" in summary:
        _add_outputs(page, result, summary["outputs"])
    if summary.get("steps"):
        page.heading("In time")
        outputs = _main_outputs(result)
        history = read_table(folder / "history.csv", ["time", "residual", *outputs])
        page.picture(_plots().histories(history, summary["samples"], outputs), "time histories")
    if summary["samples"] > 1:
        page.heading("Residuals and singular values")
        page.picture(
            _plots().residuals_and_singular_values(result, summary["tolerance"]),
            "residuals and singular values",
        )
