"""Runs the executables as a user would, for the tests and the benchmarks."""

import csv
import json
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "prm"
BIN = Path(os.environ.get("LRFSI_BIN", ROOT / "build" / "bin"))


class Run:
    """One finished run. `keys` maps "Section/Key" to a value, and overrides the file."""

    def __init__(self, output, keys=(), case=os.devnull, flags=(), ranks=0, step="step-fsi"):
        self.output = Path(output)
        command = [BIN / step, case, "--output", self.output, *flags]
        for key, value in dict(keys).items():
            command += ["--set", f"{key}={value}"]
        if ranks:
            self.output.mkdir(exist_ok=True)
            self.output.chmod(0o777)
            command = [ROOT / "tests" / "support" / "mpirun.sh", str(ranks), *command]
        process = subprocess.run(command, capture_output=True, text=True, errors="replace")
        self.code = process.returncode
        self.log = process.stdout
        self.errors = process.stderr

    def converged(self):
        assert self.code == 0, self.errors
        return self

    @property
    def summary(self):
        return json.loads((self.output / "summary.json").read_text())

    @property
    def seconds(self):
        return self.summary["wall_seconds"]

    def table(self, name="samples.csv"):
        with open(self.output / name, newline="") as file:
            return [{k: float(v) for k, v in row.items()} for row in csv.DictReader(file)]

    def column(self, name):
        return [row[name] for row in self.table()]

    def __getitem__(self, name):
        """A column of a run with one sample."""
        (value,) = self.column(name)
        return value


def example_keys(name):
    """The keys that an example sets, for a run that may not be able to read its file."""
    keys = {}
    section = ""
    for line in (EXAMPLES / f"{name}.prm").read_text().splitlines():
        word, _, rest = line.partition("#")[0].strip().partition(" ")
        if word == "include":
            keys.update(example_keys(Path(rest).stem))
        elif word == "subsection":
            section = rest
        elif word == "set":
            key, _, value = rest.partition("=")
            keys[f"{section}/{key.strip()}"] = value.strip()
    return keys


def write_samples(path, rows):
    """Write rows of samples.csv as a sample file, and return the key that reads it."""
    with open(path, "w", newline="") as file:
        writer = csv.DictWriter(file, rows[0].keys())
        writer.writeheader()
        writer.writerows(rows)
    return {"Parameters/Sample file": path}


def largest_difference(rows, references, columns):
    """The largest relative difference between two tables."""
    assert len(rows) == len(references) > 0
    return max(
        abs(row[name] / reference[name] - 1)
        for row, reference in zip(rows, references)
        for name in columns
    )


def oscillation(run, column, sign, n_periods):
    """Mean, amplitude and frequency over the last periods, between peaks of sign * column."""
    rows = run.table("history.csv")
    values = [sign * row[column] for row in rows]
    top, bottom = max(values[len(values) // 2 :]), min(values[len(values) // 2 :])
    peaks = []
    for i in range(1, len(values) - 1):
        before, here, after = values[i - 1 : i + 2]
        if before < here >= after and here > (top + bottom) / 2:
            # The vertex of the parabola through three values, in steps.
            peaks.append(i + (before - after) / (before - 2 * here + after) / 2)
    first, last = peaks[-1 - n_periods], peaks[-1]
    window = values[round(first) : round(last) + 1]
    period = (last - first) / n_periods * (rows[1]["time"] - rows[0]["time"])
    return sign * (max(window) + min(window)) / 2, (max(window) - min(window)) / 2, 1 / period
