import itertools
import sys
import tempfile
from pathlib import Path

import pytest

from support.runner import ROOT, Run

sys.path.insert(0, str(ROOT / "source" / "python"))


@pytest.fixture
def folder():
    """Unlike pytest's own, this one can be entered by the user that runs MPI for root."""
    with tempfile.TemporaryDirectory(prefix="lrfsi-test-", dir="/tmp") as path:
        Path(path).chmod(0o755)
        yield Path(path)


@pytest.fixture
def run(folder):
    """Run an executable with the given sets of keys, each time into a new folder."""
    counter = itertools.count()

    def start(*key_sets, **options):
        keys = {key: value for keys in key_sets for key, value in keys.items()}
        return Run(folder / f"run-{next(counter)}", keys, **options)

    return start


@pytest.fixture
def refused(run):
    """Expect exit code 2 with one line of error and no output, and return that line."""

    def start(*key_sets, **options):
        result = run(*key_sets, **options)
        assert result.code == 2, result.errors
        assert result.errors.count("\n") == 1, result.errors
        assert not any(result.output.glob("*"))
        return result.errors

    return start
