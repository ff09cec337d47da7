"""Power against time: compare two tests where they take equally long."""

from dataclasses import replace

import numpy as np

from kerntest.study.report.comparisons import Comparison, better
from kerntest.study.report.curves import Curve
from kerntest.study.report.estimates import Estimate

#: A test's power and its time, both against the sample size.
TradeOff = tuple[Curve, Curve]


def trades_better(first: TradeOff, second: TradeOff) -> Comparison:
    """The first has more power, on average over the times at which either was run.

    Only times within both curves count. If there are none, each is taken at its nearest end, which
    is evidence only if the faster has the more power. Mean times are taken as exact.
    """
    powers, logs = zip(
        *((power, _log_times(power, t)) for power, t in (first, second)), strict=True
    )
    start, stop = max(each[0] for each in logs), min(each[-1] for each in logs)
    budgets = [each for each in sorted({*logs[0], *logs[1]}) if start <= each <= stop] or [start]
    key, place = next(iter(powers[0].points)), f"{powers[0].place}, at equal times"
    curves = (
        replace(power, place=place, points={key._replace(x=t): _at(t, own, power) for t in budgets})
        for power, own in zip(powers, logs, strict=True)
    )
    found = better(*curves)
    is_bought = start > stop and (logs[0][0] > logs[1][0]) == (found.estimate.value > 0)
    return replace(found, can_tell=False) if is_bought else found


def _log_times(power: Curve, times: Curve) -> list[float]:
    """More rows take no less time, whatever the clock's noise says."""
    return list(np.maximum.accumulate([times.at(n).mean.value for n in power.xs]))


def _at(budget: float, log_times: list[float], power: Curve) -> Estimate:
    """Read a power off the line that joins its points, on a logarithmic axis of time."""
    weights = (np.interp(budget, log_times, unit) for unit in np.eye(len(log_times)))
    parts = [each * float(w) for each, w in zip(power.points.values(), weights, strict=True) if w]
    return sum(parts[1:], parts[0])
