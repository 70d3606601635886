"""Opens a result in ParaView or pvpython."""

import inspect
from pathlib import Path
from typing import Any, Union

from paraview import simple

from lrfsi.result import Result


def open_result(path: Union[str, Path]) -> Any:
    """Load the plugin, and return its reader with every slider in the middle."""
    result = Result(path)
    # ParaView 5.11 calls this function, which Python 3.11 removed, for any Python plugin.
    if not hasattr(inspect, "getargspec"):
        setattr(inspect, "getargspec", inspect.getfullargspec)
    if not hasattr(simple, "LrfsiReader"):
        simple.LoadPlugin(
            str(Path(__file__).resolve().parents[1] / "paraview_plugin.py"), ns=vars(simple)
        )
    reader = simple.LrfsiReader(FileName=str(result.path), registrationName=result.case)
    for name, (least, greatest) in result.ranges.items():
        setattr(reader, name.title().replace("_", ""), (least + greatest) / 2)
    return reader
