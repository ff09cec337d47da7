"""Plug-ins: parts of the study that are one file each, found by scanning folders.

A kind of plug-in, such as problems/, is sought in the study's folder, in each paper's folder, and
in the user's working directory. The ``__init__.py`` of the study's folder states its parts.
"""

import importlib
from dataclasses import MISSING, Field, dataclass, fields
from functools import cache
from pathlib import Path
from types import UnionType
from typing import Any, ClassVar, Self, get_args, get_origin

from kerntest.registry import Registry
from kerntest.study import own

STUDY = "kerntest.study"
#: The kinds that a user can add without making a paper's folder.
OWN_KINDS = ("methods", "problems")


@dataclass(frozen=True, kw_only=True)
class Plugin:
    """A loaded file. A subclass's fields are the parts: those with a default are optional."""

    kind: ClassVar[str]
    folder: ClassVar[str]

    module: str

    @classmethod
    def find(cls, name: str) -> Self:
        return cls.load(module_of(cls.kind, cls.folder, name))

    @classmethod
    def load(cls, module: str) -> Self:
        file = importlib.import_module(module)
        parts = {}
        for part in (field for field in fields(cls) if field.name != "module"):
            if hasattr(file, part.name):
                parts[part.name] = getattr(file, part.name)
                _check_type(part, parts[part.name], file.__file__)
            elif part.default is MISSING and part.default_factory is MISSING:
                raise ValueError(
                    f"{file.__file__} does not define `{part.name}`, which every {cls.kind} needs."
                )
        return cls(module=module, **parts)


def module_of(kind: str, folder: str, name: str) -> str:
    """Return a plug-in's module without importing it, or list the names that `kind` may have."""
    return registry(kind, folder).module(name)


@cache
def registry(kind: str, folder: str) -> Registry:
    """Find the plug-ins of `folder`, such as "methods.two_sample". The user's override."""
    top = folder.partition(".")[0]
    library = ["kerntest"] if top == "methods" else []
    users = [own.__name__] if top in OWN_KINDS else []
    found = Registry(kind, {})
    for root in (*library, STUDY, *papers().values(), *users):
        package, is_own = f"{root}.{folder}", root.startswith(own.__name__)
        found = found.extended(package, [str(path_of(package))], overriding=is_own)
    return found


@cache
def papers() -> dict[str, str]:
    """Map each paper that has a folder to its package. A user's own needs its config beside it."""
    shipped = path_of(f"{STUDY}.papers").glob("[!_.]*/")
    owned = (own.FOLDER / "papers" / file.stem for file in own.FOLDER.glob("config/papers/*.yaml"))
    return {
        folder.name: f"{root}.papers.{folder.name}"
        for root, folders in ((STUDY, shipped), (own.__name__, owned))
        for folder in sorted(folders)
        if folder.is_dir()
    }


def path_of(module: str) -> Path:
    """Return where a module of kerntest or of the user lies, without its ending."""
    if module.startswith(f"{own.__name__}."):
        return own.FOLDER.joinpath(*module.removeprefix(f"{own.__name__}.").split("."))
    return Path(__file__).parents[1].joinpath(*module.split(".")[1:])


def _check_type(part: Field[Any], value: object, file: str | None) -> None:
    union = get_args(part.type) if get_origin(part.type) is UnionType else [part.type]
    types: list[Any] = [get_origin(each) or each for each in union]
    if not isinstance(value, tuple(types)):
        raise ValueError(f"`{part.name}` in {file} must be a {types[0].__name__}, not {value!r}.")
