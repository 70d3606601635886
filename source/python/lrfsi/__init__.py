"""Reads the results of lrfsi. See doc/results.md."""

from lrfsi.result import Result, ResultError

__all__ = ["Result", "ResultError"]
