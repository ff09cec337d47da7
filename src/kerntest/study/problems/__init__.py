"""Problems, one file each, named by an experiment's `problem`. A problem draws one trial's data."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from kerntest.errors import InputError
from kerntest.inputs.options import check_choice
from kerntest.study import own
from kerntest.study.plugins import Plugin
from kerntest.study.seeds import derive_seed
from kerntest.study.store import Arrays

Draw = dict[str, Any]
#: What a draw must hold for each question. study/questions.py says what else it may.
DRAW_KEYS = {
    "two_sample": ("x", "y"),
    "independence": ("x", "y"),
    "goodness_of_fit": ("x", "score"),
    "conditional": ("x", "y", "given"),
    "paired": ("x", "y"),
    "k_sample": ("x", "sample"),
    "distribution": ("x",),
    "features": ("x", "y", "changed"),
    "models": ("data",),
    "estimate": ("x", "y"),
}


@dataclass(frozen=True, kw_only=True)
class Problem(Plugin):
    """The parts of a problem's file.

    `draw` and `common` also get these, if they have an argument of the name: ``dataset``, the
    arrays of the data set; ``pools``, a list of the experiment's `pools` and then of the ``rows``
    of its `files`; and ``training``, which is True in the tuning stage, to keep its rows apart.
    """

    kind = "problem"
    folder = "problems"

    #: A key of `DRAW_KEYS`.
    QUESTION: str
    #: ``draw(rng, **point)`` returns one trial's data by name.
    draw: Callable[..., Draw]
    #: A file in datasets/. The experiment's `dataset` overrides it.
    DATASET: str | None = None
    #: The packages of the `peers` extra that `draw` imports.
    PACKAGES: Sequence[str] = ()
    #: ``prepare(rng, **point)`` returns costly arrays. The data stage stores them, and `draw`
    #: gets them as ``prepared``. Both get a generator of the same seed.
    prepare: Callable[..., Arrays] | None = None
    #: Grid points that differ only in this parameter share their seeds.
    COMMON_ALONG: str | None = None
    #: ``common(rng, points)`` draws once what those share, and `draw` gets it as ``common``. A
    #: point's draw must not depend on which other points there are.
    common: Callable[..., Any] | None = None

    def __post_init__(self) -> None:
        check_choice("QUESTION", self.QUESTION, DRAW_KEYS)

    @property
    def name(self) -> str:
        return self.module.rpartition(".")[2]

    @property
    def is_own(self) -> bool:
        """Whether it is the user's, and so is not known to keep the promises made to methods."""
        return self.module.startswith(f"{own.__name__}.")

    def trial_seed(self, seed: int, point: Mapping[str, Any], trial: int) -> int:
        seeded_by = {key: point[key] for key in point if key != self.COMMON_ALONG}
        return derive_seed(seed, self.name, seeded_by, trial)

    def takes(self, argument: str) -> bool:
        return argument in inspect.signature(self.draw).parameters

    def check_point(self, point: Mapping[str, Any]) -> None:
        """Check that a grid point sets the parameters that `draw` takes."""
        supplied = dict.fromkeys(filter(self.takes, ("dataset", "pools", "prepared", "common")))
        try:
            inspect.signature(self.draw).bind(None, **supplied, **point)
        except TypeError as error:
            raise InputError(
                f"The parameters {dict(point)} do not fit the problem: {error}."
            ) from error
        check_choice("hypothesis", point.get("hypothesis", "alternative"), ["alternative", "null"])

    def checked(self, draw: Draw) -> Draw:
        """Return `draw`, if it has the question's keys."""
        keys = DRAW_KEYS[self.QUESTION]
        needs = f"The problem {self.name!r} must return a dict with the keys {list(keys)}"
        if not isinstance(draw, Mapping):
            raise InputError(f"{needs}, not a {type(draw).__name__}.")
        if any(key not in draw for key in keys):
            raise InputError(f"{needs}, and returned {list(draw)}.")
        return draw
