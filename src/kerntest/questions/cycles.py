"""The weekday and the hour of given dates, whose effects are too fast for a regression on time."""

from dataclasses import replace

import numpy as np

from kerntest.arrays import Array
from kerntest.inputs.encoding import Variable
from kerntest.inputs.schema import Samples

#: For each cycle, the parts of a day that it counts, and how many of them it has.
CYCLES = {"weekday": (1, 7), "hour": (24, 24)}
#: In days. A full hour that float32 rounds down must not become the hour before.
ROUNDING = 2e-4


def with_cycles(given: Samples) -> Samples:
    """Append a column of categories for each cycle that a column of dates goes through twice."""
    [values], variables, columns = given.values, list(given.schema.variables), list[Array]()
    for dates in (each for each in given.schema.variables if each.kind == "date"):
        days = values[:, dates.start].astype(float) + dates.offset
        for name, (per_day, length) in CYCLES.items():
            parts = np.floor((days + ROUNDING) * per_day)
            known = parts[np.isfinite(parts)]
            if len(known) and np.ptp(known) >= 2 * length and np.ptp(known % length):
                start, categories = values.shape[1] + len(columns), tuple(map(str, range(length)))
                label = f"the {name} of '{dates.name}'"
                variables.append(Variable(label, start, kind="category", categories=categories))
                columns.append((parts % length).astype(values.dtype))
    if not columns:
        return given
    schema = replace(given.schema, variables=tuple(variables))
    return Samples([np.column_stack([values, *columns])], schema)
