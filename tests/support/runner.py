"""Runs the executables as a user would, for the tests and the benchmarks."""

import csv
import json
import os
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "prm"
MPIRUN = ROOT / "tests" / "support" / "mpirun.sh"
BIN = Path(os.environ.get("LRFSI_BIN", ROOT / "build" / "bin"))


def command_for(output, keys, case=os.devnull, flags=(), step="step-fsi", programs=BIN):
    """`keys` maps "Section/Key" to a value, and overrides the file. Report is off by default."""
    command = [programs / step, case, "--output", output, *flags]
    for key, value in ({"Output/Report": "false"} | dict(keys)).items():
        command += ["--set", f"{key}={value}"]
    return command


def _rows(lines):
    return [{name: float(value) for name, value in row.items()} for row in csv.DictReader(lines)]


class Process:
    def __init__(self, command):
        start = time.monotonic()
        process = subprocess.run(command, capture_output=True, text=True, errors="replace")
        self.process_seconds = time.monotonic() - start
        self.code = process.returncode
        self.log = process.stdout
        self.errors = process.stderr

    @property
    def rows(self):
        """Of a table on standard output."""
        return _rows(self.log.splitlines())

    def converged(self):
        assert self.code == 0, self.errors
        return self


class Query(Process):
    def __init__(self, solution, *arguments):
        super().__init__([BIN / "step-query", solution, *arguments])


class Run(Process):
    """One finished run; see command_for."""

    def __init__(self, output, keys=(), ranks=0, **options):
        self.output = Path(output)
        command = command_for(output, keys, **options)
        if ranks:
            self.output.mkdir(exist_ok=True)
            self.output.chmod(0o777)
            command = [MPIRUN, str(ranks), *command]
        super().__init__(command)

    @property
    def summary(self):
        return json.loads((self.output / "summary.json").read_text())

    @property
    def seconds(self):
        return self.summary["wall_seconds"]

    def table(self, name="samples.csv"):
        with open(self.output / name, newline="") as file:
            return _rows(file)

    def column(self, name):
        return [row[name] for row in self.table()]

    def __getitem__(self, name):
        """A column of a run with one sample."""
        (value,) = self.column(name)
        return value


def probe_paraview(solution, vtu, sliders):
    """See paraview_probe.py."""
    script = ROOT / "tests" / "support" / "paraview_probe.py"
    python = [
        "env",
        f"PYTHONPATH={ROOT / 'source' / 'python'}",
        "PYTHONDONTWRITEBYTECODE=1",
        "pvpython",
    ]
    process = Process(
        [*python, script, solution, vtu, *(f"{name}={value}" for name, value in sliders.items())]
    )
    assert process.code == 0 and "Traceback" not in process.errors, process.errors
    return json.loads(process.log.splitlines()[-1])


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
