"""Two-sample tests on data that arrive in chunks."""

from copy import copy, deepcopy
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kerntest.arrays import Array, Rows
from kerntest.errors import InputError
from kerntest.inputs.argument import Argument
from kerntest.inputs.options import as_generator, check_flag, check_fraction
from kerntest.inputs.samples import Sample, as_sample, common_origin, match_columns
from kerntest.inputs.schema import Schema
from kerntest.methods import Accumulator, StreamingMethod, TwoSampleMethod, warm_up_rows
from kerntest.questions.stream_order import Runs, are_ordered
from kerntest.results import SampleResult
from kerntest.selective.flips import FEW

# Rows wait for partners from the other sample, up to this many values.
LONGEST_WAIT = 10_000_000


class TwoSampleStream:
    """A linear-time two-sample test that takes its rows in chunks, in constant memory.

    Scales and locations come from the first rows. Where the chunks are cut changes nothing.

    The rows must be in random order, since a stream cannot be shuffled. `result` refuses rows that
    are visibly sorted, drifting or a series.

    Parameters
    ----------
    method : {"me", "scf", "cf", "ost", "wald", "base"}
    check_order : bool
        False skips that check, for rows that you know to be independent and in random order.
    alpha, rng, **options
        As in `two_sample`.

    Examples
    --------
    >>> rng, stream = np.random.default_rng(0), TwoSampleStream(method="me", rng=0)
    >>> for _ in range(10):
    ...     stream.update(rng.normal(size=(5000, 3)), rng.normal(0.1, size=(5000, 3)))
    >>> stream.result().reject
    True
    """

    def __init__(
        self,
        *,
        method: str = "me",
        alpha: float = 0.05,
        rng: np.random.Generator | int | None = None,
        check_order: bool = True,
        **options: Any,
    ) -> None:
        test = TwoSampleMethod.create(method, options)
        if not isinstance(test, StreamingMethod):
            raise InputError(
                f"The `method` {method!r} needs all rows at once. Stream with 'me', 'scf' or 'ost'."
            )
        check_fraction("alpha", alpha)
        check_flag("check_order", check_order)
        self._runs = [Runs(), Runs()] if check_order else []
        self._method, self._alpha, self._rng = test, float(alpha), as_generator(rng)
        self._layout: Sample | None = None
        self._waiting: tuple[list[Array], list[Array]] = ([], [])
        self._counts = [0, 0]
        self._sums: Accumulator | None = None

    def update(self, x: ArrayLike, y: ArrayLike) -> None:
        """Add the next rows of each sample. A chunk that is refused changes nothing."""
        first, second = (
            as_sample(name, Argument.of(name, each).data, chunk=True)
            for name, each in (("x", x), ("y", y))
        )
        layout = self._layout or Sample(
            first.values[:0].copy(),
            (second if second.columns and not first.columns else first).labels,
        )
        samples = [
            match_columns(layout, sample, ("the stream", f"`{name}`"))
            for name, sample in (("x", first), ("y", second))
        ]
        if self._sums is None and not any(self._counts) and self._method.ignores_origin:
            layout = replace(layout, origin=common_origin(*samples))
        chunks = [sample.measured_from(layout.origin).values for sample in samples]
        counts = [count + len(chunk) for count, chunk in zip(self._counts, chunks, strict=True)]
        width = layout.values.shape[1]
        if abs(counts[0] - counts[1]) * width > LONGEST_WAIT:
            raise InputError(
                f"One sample would be {abs(counts[0] - counts[1]):,} rows ahead of the other. Rows "
                "are tested in pairs, so give `x` and `y` about equally many."
            )
        if self._sums is None and min(counts) < warm_up_rows(width):
            for waiting, chunk in zip(self._waiting, chunks, strict=True):
                waiting.append(chunk.copy())  # the caller may reuse its buffer
            self._accept(chunks, layout, counts)
            return
        x_rows, y_rows = (
            np.concatenate([*waiting, chunk]) if any(map(len, waiting)) else chunk
            for waiting, chunk in zip(self._waiting, chunks, strict=True)
        )
        ready = min(counts) // 2 * 2  # some tests pair each row with the next
        rows = Rows(x_rows[:ready]), Rows(y_rows[:ready])
        if self._sums is None:
            self._sums = self._method.open(*rows, self._rng)
        else:
            self._sums.add(*rows)
        self._waiting = [x_rows[ready:].copy()], [y_rows[ready:].copy()]
        self._accept(chunks, layout, [count - ready for count in counts])

    def _accept(self, chunks: list[Array], layout: Sample, counts: list[int]) -> None:
        self._layout, self._counts = layout, counts
        for runs, chunk in zip(self._runs, chunks, strict=False):
            runs.add(chunk)

    def result(self) -> SampleResult:
        """Test the rows so far. More may follow, but each further look adds false alarms."""
        if self._sums is None:
            self._method.check_sizes(x=self._counts[0], y=self._counts[1])
        if are_ordered(self._runs):
            raise InputError(
                "Neighbouring rows of the stream are alike: they are sorted, drift or form a "
                "series, so no p-value would hold. Shuffle sorted rows at their source, and give "
                "a series to `two_sample`. If the rows are independent and in random order, set "
                "`check_order=False`."
            )
        result = self._test()
        return result.about(Schema.of_numbers(self._layout)) if self._layout else result

    def _test(self) -> SampleResult:
        count, rng = min(self._counts), deepcopy(self._rng)
        waiting = [np.concatenate(each) for each in self._waiting]
        if self._sums is None and count // 2 <= FEW:
            # So few rows may hide their order, and need sign flips. Test them as `two_sample` does.
            x, y = (Rows(rows, rng.permutation(len(rows))) for rows in waiting)
            return self._method.run(x, y, alpha=self._alpha, rng=rng)
        x, y = (Rows(rows[:count]) for rows in waiting)
        if self._sums is None:
            return self._method.open(x, y, rng).result(self._alpha)
        sums = copy(self._sums)
        sums.add(x, y)
        return sums.result(self._alpha)
