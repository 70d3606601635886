"""Reads the results of lrfsi. See doc/results.md."""

from lrfsi.random_result import RandomResult
from lrfsi.result import Result, ResultError

__all__ = ["RandomResult", "Result", "ResultError"]
