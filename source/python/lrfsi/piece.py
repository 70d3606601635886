"""The low-rank factors of some samples, and their polynomial in the parameters."""

from functools import cached_property

import h5py
import numpy as np

from lrfsi.arrays import Floats, Integers


def unit_coordinates(values: Floats, least: Floats, greatest: Floats) -> Floats:
    """The map of a box to [-1, 1], by the logarithm of those parameters that are positive."""

    def stretched(x: Floats) -> Floats:
        return np.where(least > 0, np.log(np.where(least > 0, x, 1)), x)

    width = stretched(greatest) - stretched(least)
    shares = (stretched(values) - stretched(least)) / np.where(width > 0, width, 1)
    return np.where(width > 0, 2 * shares - 1, 0)


def is_inside(point: Floats, least: Floats, greatest: Floats) -> bool:
    slack = 1e-12 * np.abs(point)
    return bool(np.all((point + slack >= least) & (point - slack <= greatest)))


class Piece:
    """The state of samples[j] is right[:, j] @ left. The factors are read when first needed."""

    def __init__(self, group: h5py.Group) -> None:
        self._group = group
        self.samples: Integers = group["samples"][()]

    @cached_property
    def left(self) -> Floats:
        return np.asarray(self._group["left"])

    @cached_property
    def right(self) -> Floats:
        return np.asarray(self._group["right"])

    def covers(self, point: Floats) -> bool:
        box = self._group.get("interpolant")
        return box is not None and is_inside(point, box["least"][()], box["greatest"][()])

    def interpolate(self, point: Floats, dirichlet_weights: Floats) -> Floats:
        """On a reshaped mesh, the Dirichlet weights have a polynomial too instead."""
        group = self._group["interpolant"]
        points = group["axis_points"][()]
        unit = unit_coordinates(point, group["least"][()], group["greatest"][()])
        # Point i has the Lagrange polynomial of the points up to the end of its own pair.
        on_axes = np.empty((len(points), len(point)))
        for i, own in enumerate(points):
            others = np.delete(points[: i + i % 2 + 1], i)[:, None]
            on_axes[i] = np.prod((unit - others) / (own - others), axis=0)
        basis = on_axes[group["nodes"][()], np.arange(len(point))].prod(axis=1)
        if "dirichlet_surpluses" in group:
            dirichlet_weights = basis @ group["dirichlet_surpluses"][()]
        coordinates = np.concatenate([basis @ group["surpluses"][()], dirichlet_weights])
        return np.asarray(coordinates @ self.left)

    def singular_values(self) -> Floats:
        left = np.linalg.qr(self.left.T, mode="r")
        right = np.linalg.qr(self.right.T, mode="r")
        return np.asarray(np.linalg.svd(np.asarray(left) @ np.transpose(right), compute_uv=False))
