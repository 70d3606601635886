"""The formulas that a result stores: material constants, and the weights of modes."""

from typing import Optional

import h5py
import numpy as np

from lrfsi.arrays import Floats
from lrfsi.formula import Formula, Values


def named_values(parameters: Values) -> dict[str, float]:
    """What a formula may use: the parameters in lower case, with both pairs of elastic ones."""
    values = {name.lower(): value for name, value in parameters.items()}
    if "young_modulus" in values:
        young, poisson = values["young_modulus"], values["poisson_ratio"]
        values["shear_modulus"] = young / (2 * (1 + poisson))
        values["first_lame_parameter"] = young * poisson / ((1 + poisson) * (1 - 2 * poisson))
    else:
        shear, lame = values["shear_modulus"], values["first_lame_parameter"]
        values["young_modulus"] = shear * (3 * lame + 2 * shear) / (lame + shear)
        values["poisson_ratio"] = lame / (2 * (lame + shear))
    return values


class CaseFormulas:
    """Each formula is read once, when it is first needed."""

    def __init__(self, file: h5py.File) -> None:
        self._tables: dict[str, Floats] = {
            table["file"][()].decode(errors="replace"): table["rows"][()]
            for table in file.get("tables", {}).values()
        }
        self._formulas: dict[bytes, Formula] = {}

    def evaluate(self, text: bytes, values: Values) -> float:
        if text not in self._formulas:
            self._formulas[text] = Formula(text.decode(errors="replace"), self._tables)
        return self._formulas[text](values)

    def dirichlet_weights(self, group: Optional[h5py.Group], time: float, values: Values) -> Floats:
        """The last entries of a column of `right`, from a step's `dirichlet_weights`."""
        if group is None:
            return np.array([values["inflow_scale"]])
        return self.weights(group, time, values)

    def weights(self, group: h5py.Group, time: float, values: Values) -> Floats:
        """Each is a formula at a place."""
        rows = zip(*(group[name][()] for name in ("formulas", "places", "rate_steps")))
        return np.array(
            [
                self._weight(text, {**values, **dict(zip("xyz", place))}, time, rate_step)
                for text, place, rate_step in rows
            ]
        )

    def _weight(self, text: bytes, values: Values, time: float, rate_step: float) -> float:
        def earlier(n_steps: int) -> float:
            return self.evaluate(text, {**values, "t": time - n_steps * rate_step})

        now = earlier(0)
        if rate_step == 0:
            return now
        # The velocity of a given displacement, by the backward difference of second order.
        return (4 * (now - earlier(1)) - (now - earlier(2))) / (2 * rate_step)
