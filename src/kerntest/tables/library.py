"""The arguments of the tests on tables, read as the observations in their rows."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from types import ModuleType
from typing import Any, Self

import numpy as np

from kerntest.arrays import Integers
from kerntest.errors import InputError
from kerntest.inputs.argument import Argument, labelled
from kerntest.inputs.labels import is_pandas, matched_names, row_order
from kerntest.inputs.notices import Notices
from kerntest.inputs.samples import as_group_labels, as_groups, as_sample, groups_of_pairs
from kerntest.inputs.schema import Samples
from kerntest.questions import independence, two_sample
from kerntest.questions.call import Settings, with_notices
from kerntest.questions.identifiers import NO_LABEL, Identifier
from kerntest.questions.pairs import check_lengths
from kerntest.results import SampleResult, WitnessResult
from kerntest.tables.counts import (
    Expansion,
    as_independent,
    checked,
    refuse_uncounted,
    row_names,
)
from kerntest.tables.identifiers import identifier, repeating
from kerntest.tables.in_memory import Reader, positions_of, positions_to_test
from kerntest.tables.pairing import (
    aligned,
    aligned_groups,
    given_pair,
    given_rows,
    is_nothing,
    read_given,
    read_with_given,
)
from kerntest.tables.views import View


def answer_pairs(settings: Settings, x: Argument, y: Argument, **arguments: Any) -> SampleResult:
    """As `answer_samples`, with y's rows in the order of x's pandas index."""
    notices, groups = Notices(), arguments["groups"]
    if arguments["counts"] is not None and arguments["counts"] is not False:
        raise InputError("`paired` does not go with `counts`. Give each pair a row of its own.")
    check_lengths([x.length, y.length], "xy")
    if groups is not None and groups is not False:
        own = aligned(x, Argument("groups", groups), notices).data
        own = (
            own if is_pandas(own) and len(own) == x.length else aligned_groups(own, [x, y], notices)
        )
        arguments["groups"] = np.tile(groups_of_pairs(own, x.length), 2)
    order = row_order(x.data, y.data, ("`x`", "`y`"))
    if order is not None and (held := given_pair([x, y], arguments["given"], notices)):
        rows = zip(held, (np.arange(x.length), order), strict=True)
        arguments["given"] = [each.take(own).data for each, own in rows]
        x, y = x.take(np.arange(x.length)), aligned(x, y, notices).take(np.arange(x.length))
    result = answer_samples(two_sample, settings, [x, aligned(x, y, notices)], **arguments)
    if order is not None and isinstance(result, WitnessResult):
        result = replace(result, y_rows=order[result.y_rows])
    return with_notices(result, notices)


def answer_samples(
    question: ModuleType,
    settings: Settings,
    tested: list[Argument],
    *,
    columns: Any,
    categorical: Any,
    given: Any,
    groups: Any,
    counts: Any,
    names: Sequence[str] = "xy",
) -> SampleResult:
    """`question` is the module for two samples, or that for several."""
    notices = Notices()
    settings = settings.having(groups=aligned_groups(groups, tested, notices))
    method = question.method_for(settings, is_conditional=not is_nothing(given))
    model, held = labelled(tested), given_pair(tested, given, notices)
    # These may be iterators, and are read more than once.
    columns, categorical = _kept(columns), _kept(categorical)
    named = [model.names[at] for at in positions_to_test(columns, model)]
    rows = _Rows()
    if counts is not None and counts is not False:
        own, without = _counts_of_samples(counts, tested, named, notices)
        rows = _Rows.of(own, model.width, without, settings, notices)
    elif counts is None and groups is not False:
        _refuse_uncounted([[each] for each in tested], named)
    reader = Reader(notices, movable=method.ignores_origin, gaps=True)
    expanded, others = rows.of_each(tested, categorical), None
    if is_nothing(given):
        samples = reader.read(expanded, categorical, columns, rows.without)
    else:
        pair = held and rows.of_each(held, categorical)
        samples, others = read_with_given(
            expanded, pair or given, categorical, reader, columns, rows.without
        )
    identifiers = []
    if groups is None:
        taken = [*named, *_declared(categorical), *(model.names[at] for at in rows.without)]
        for tables in filter(None, (tested, held)):
            identifiers += rows.identifiers(tables, reader.left_out, taken)
    settings = rows.settings(settings)
    samples = rows.named(samples.named(names))
    result = question.answer(settings, samples, notices, others, identifiers)
    return rows.in_users_rows(result)


def answer_independence(
    settings: Settings,
    x: Argument,
    y: Argument,
    *,
    categorical: Any,
    given: Any,
    groups: Any,
    counts: Any,
) -> SampleResult:
    notices, categorical = Notices(), _kept(categorical)
    settings = settings.having(groups=aligned(x, Argument("groups", groups), notices).data)
    independence.method_for(settings, is_conditional=not is_nothing(given))
    sides = [x, aligned(x, y, notices)]
    sides += [] if is_nothing(given) else [given_rows(given, x, notices)]
    rows, without = _Rows(), [list[int]() for _ in sides]
    if counts is not None and counts is not False:
        own, without = _counts_of_sides(counts, sides, notices)
        rows = _Rows.of(own, sum(each.width for each in sides), [], settings, notices)
    elif counts is None and groups is not False:
        _refuse_uncounted([sides], [each.names[0] for each in sides if each.width == 1])
    reader, positions = Reader(notices, forced=True), positions_of(categorical, sides)
    expanded = [rows.of_each([each], categorical) for each in sides]
    left, right = (
        reader.read_columns(expanded[at], positions[at], without=without[at]) for at in (0, 1)
    )
    held = None
    if sides[2:] and len(without[2]) < sides[2].width:
        held = read_given(expanded[2], positions[2], notices, without=without[2])
    identifiers = []
    for side, own_positions in zip(sides, without, strict=True) if groups is None else ():
        taken = [*_declared(categorical), *(side.names[at] for at in own_positions)]
        identifiers += rows.identifiers([side], {}, taken)
    settings = rows.settings(settings)
    return independence.answer(settings, left, right, notices, held, identifiers)


@dataclass(frozen=True)
class _Rows:
    """The tables' rows as they are, or by an `expansion` of their counts."""

    expansion: Expansion | None = None
    #: Each table's number of rows.
    sizes: Sequence[int] = ()
    #: The positions of the columns that are not to be tested, such as that of the counts.
    without: list[int] = field(default_factory=list)

    @classmethod
    def of(
        cls,
        counts: dict[str, Integers],
        width: int,
        without: list[int],
        settings: Settings,
        notices: Notices,
    ) -> Self:
        expansion = Expansion.of(counts, width, settings, notices)
        return cls(expansion, list(map(len, counts.values())), without)

    def of_each(self, tables: list[Argument], categorical: Any) -> list[Argument]:
        if self.expansion is None:
            return tables
        for each, size in zip(tables, self.sizes, strict=True):
            if each.length != size:
                raise InputError(
                    f"`{each.name}` has {each.length:,} rows, and `counts` has {size:,}. It needs "
                    "a count for each row."
                )
            if not each.is_frame and categorical is None:  # an error names the user's own row
                as_sample(each.name, each.data, chunk=True)
        return [each.take(own) for each, own in zip(tables, self.expansion.rows, strict=True)]

    def identifiers(
        self, tables: Sequence[Argument], left_out: dict[str, str], taken: Collection[str]
    ) -> list[Identifier]:
        if not any(each.is_frame for each in tables):
            return []
        views = [View.of_argument(each, index=True) for each in tables]
        return [
            identifier(
                name,
                self._expanded(
                    [
                        view.labels(own) if own else np.full(table.length, NO_LABEL)
                        for view, own, table in zip(views, names, tables, strict=True)
                    ]
                ),
            )
            for name, names in repeating(views, left_out, taken).items()
        ]

    def settings(self, settings: Settings) -> Settings:
        if self.expansion is None:
            return settings
        if (groups := settings.options.get("groups", False)) is not False:
            own = (
                as_groups(groups, *self.sizes)
                if self.sizes[1:]
                else [as_group_labels(groups, self.sizes[0])]
            )
            settings = settings.having(groups=np.concatenate(self._expanded(own)))
        return as_independent(settings)

    def named(self, samples: Samples) -> Samples:
        return samples.as_subsamples() if self.expansion and self.expansion.is_thinned else samples

    def in_users_rows(self, result: SampleResult) -> SampleResult:
        if self.expansion is None or not isinstance(result, WitnessResult):
            return result
        x, y = (
            np.array(list(dict.fromkeys(rows[telling])))
            for rows, telling in zip(
                self.expansion.rows, (result.x_rows, result.y_rows), strict=True
            )
        )
        return replace(result, x_rows=x, y_rows=y)

    def _expanded(self, labels: Sequence[Integers]) -> Sequence[Integers]:
        if self.expansion is None:
            return labels
        return [own[rows] for own, rows in zip(labels, self.expansion.rows, strict=True)]


def _kept(labels: Any) -> Any:
    return list(labels) if hasattr(labels, "__next__") else labels


def _declared(categorical: Any) -> list[str]:
    several = hasattr(categorical, "__iter__") and not isinstance(categorical, str)
    return list(map(str, categorical if several else [categorical]))


def _is_label(counts: Any, tables: Sequence[Argument]) -> bool:
    if isinstance(counts, tuple) and all(map(np.isscalar, counts)):
        return any(counts in (each.labels or ()) for each in tables)
    return bool(np.isscalar(counts))


def _values(counts: Any, model: Argument, notices: Notices) -> Integers:
    column = aligned(model, Argument.of("counts", counts), notices)
    if column.width != 1 or not column.length:
        raise InputError("`counts` must be a column's label, or hold one number for each row.")
    return checked(View.of_argument(column).numbers(column.names[0]), f"`{model.name}`")


def _in_column(table: Argument, name: str) -> Integers:
    return checked(View.of_argument(table).numbers(name), f"`{table.name}`, in the column '{name}'")


def _counts_of_samples(
    counts: Any, tested: list[Argument], named: list[str], notices: Notices
) -> tuple[dict[str, Integers], list[int]]:
    """Return each sample's counts, and the positions of the columns that are not to be tested."""
    model, without = labelled(tested), []
    if _is_label(counts, tested):
        without = positions_of([counts], [model], "counts")[0][:1]
        name, own = model.names[without[0]], []
        if name in named:
            raise InputError(f"`columns` and `counts` both name '{name}'. Counts are not tested.")
        for each in tested:
            found = matched_names([name], each.names).get(name)
            if not (found or each.labels) and each.width == model.width:
                found = each.names[without[0]]
            if found is None:
                raise InputError(f"`counts` names '{name}', which `{each.name}` lacks.")
            own.append(_in_column(each, found))
    else:
        if not (
            isinstance(counts, list | tuple) and len(counts) == len(tested) and np.ndim(counts[0])
        ):
            flat = np.asarray(aligned_groups(counts, tested, notices, "counts"))
            counts = np.split(np.atleast_1d(flat), np.cumsum([each.length for each in tested[:-1]]))
        own = [_values(*each, notices) for each in zip(counts, tested, strict=True)]
    if model.is_frame:
        numbering = [
            model.names.index(n) for n in row_names(View.of_argument(model)) if n not in named
        ]
        without += numbering if len({*without, *numbering}) < model.width else []
    return {f"`{each.name}`": found for each, found in zip(tested, own, strict=True)}, without


def _counts_of_sides(
    counts: Any, sides: list[Argument], notices: Notices
) -> tuple[dict[str, Integers], list[list[int]]]:
    """Return the counts, and where each side holds them."""
    if not _is_label(counts, sides):
        return {"the table": _values(counts, sides[0], notices)}, [[] for _ in sides]
    without = positions_of([counts], sides, "counts")
    for side, own in zip(sides[:2], without, strict=False):
        if len(own) == side.width:
            raise InputError(f"`counts` names the only column of `{side.name}`. Add one to test.")
    side, own = next(each for each in zip(sides, without, strict=True) if each[1])
    return {"the table": _in_column(side, side.names[own[0]])}, without


def _refuse_uncounted(tables: Sequence[Sequence[Argument]], tested: Collection[str]) -> None:
    """Each of `tables` is made of the columns of some arguments."""
    if not all(each.is_frame and each.labels for parts in tables for each in parts):
        return
    if any(len({each.length for each in parts}) > 1 for parts in tables):
        return
    # The categories of `value_counts` are in its index.
    index = all(len(own) == own[0].width == 1 and is_pandas(own[0].data) for own in tables)
    views = [[View.of_argument(each, index=index) for each in parts] for parts in tables]
    joined = [View({k: v for each in own for k, v in each.columns.items()}) for own in views]
    refuse_uncounted(joined, tested, "call `reset_index()`, and " * index)
