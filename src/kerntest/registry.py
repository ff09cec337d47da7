"""Find the parts that are one file each: methods, families of features, and the study's own."""

import importlib
import pkgutil
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from types import ModuleType
from typing import Self

from kerntest.errors import InputError
from kerntest.inputs.options import check_choice


@dataclass(frozen=True)
class Registry:
    """The `modules` of one `kind` of part, by name. None is imported before it is loaded."""

    kind: str
    modules: Mapping[str, str]

    @classmethod
    def of(cls, kind: str, package: str) -> Self:
        """Find each file in `package` whose name does not start with an underscore."""
        return cls(kind, {}).extended(package, importlib.import_module(package).__path__)

    def extended(self, package: str, folders: Iterable[str], *, overriding: bool = False) -> Self:
        """Add the files of `package`. If `overriding`, they replace those of the same name."""
        added = {name: f"{package}.{name}" for name in _public_files(*folders)}
        for name in () if overriding else added.keys() & self.modules.keys():
            raise InputError(
                f"{self.modules[name]} and {added[name]} have the same name. Rename one."
            )
        return type(self)(self.kind, dict(sorted({**self.modules, **added}.items())))

    def module(self, name: str) -> str:
        check_choice(self.kind, name, self.modules)
        return self.modules[name]

    def load(self, name: str) -> ModuleType:
        return importlib.import_module(self.module(name))


@cache
def _public_files(*folders: str) -> list[str]:
    return [file.name for file in pkgutil.iter_modules(folders) if not file.name.startswith("_")]
