"""What a paper's claims.py holds."""

import importlib
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from kerntest.study import plugins
from kerntest.study.report.comparisons import Condition
from kerntest.study.report.curves import Results
from kerntest.study.report.settings import Setting, read_settings

#: A claim about time is one about our implementations, and so is no finding about the paper.
Kind = Literal["finding", "time"]


@dataclass(frozen=True, kw_only=True)
class Claim:
    statement: str
    section: str
    kind: Kind = "finding"
    #: None if nothing at hand can test it.
    condition: Callable[[Results], Condition] | None
    #: Whether the problem is partly our guess, though its data are no stand-in.
    stand_in: bool = False


def claim(
    section: str, kind: Kind = "finding", *, stand_in: bool = False
) -> Callable[[Callable[[Results], Condition]], Claim]:
    """Make a claim of a function from a paper's results to a condition. Its docstring states it."""

    def stated(condition: Callable[[Results], Condition]) -> Claim:
        if not condition.__doc__:
            raise ValueError(f"The claim {condition.__name__} needs a docstring that states it.")
        statement = " ".join(condition.__doc__.split())
        return Claim(
            statement=statement, section=section, kind=kind, condition=condition, stand_in=stand_in
        )

    return stated


@dataclass(frozen=True, kw_only=True)
class Paper(plugins.Plugin):
    """The parts of papers/<paper>/claims.py."""

    kind = "paper"

    TITLE: str
    #: One sentence on what the paper shows, and the figure that shows it best.
    SUMMARY: str = ""
    MAIN_FIGURE: str = ""
    #: How its sentences were read, where that needs saying.
    CONVENTIONS: str = ""
    #: Tables of the authors' own rates, as paths from the project's folder. Each row has
    #: `rejection_rate`, `trials`, and the columns of a figure's table that identify it.
    REFERENCES: Mapping[str, str | Path] = field(default_factory=dict)
    IN_COMBINED_REPORT: bool = True
    #: Its place in that report; by default the end.
    POSITION: int | float = math.inf

    @property
    def claims(self) -> list[Claim]:
        """Each claim that the file defines, in its order."""
        defined = vars(importlib.import_module(self.module)).values()
        return [each for each in defined if isinstance(each, Claim)]

    @property
    def settings(self) -> list[Setting]:
        return read_settings(plugins.path_of(self.module).with_name("settings.yaml"))
