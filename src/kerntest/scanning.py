"""Find the library's parts that are one file each, such as its methods."""

import importlib
import pkgutil
from types import ModuleType

from kerntest.options import check_choice


def module_names(package: str) -> dict[str, str]:
    """Map the name of each public file in `package` to its module, importing none of them."""
    files = pkgutil.iter_modules(importlib.import_module(package).__path__)
    return {file.name: f"{package}.{file.name}" for file in files if not file.name.startswith("_")}


def find_module(kind: str, name: str, package: str) -> ModuleType:
    """Import the file `name` from `package`, or list the names that `kind` may have."""
    modules = module_names(package)
    check_choice(kind, name, modules)
    return importlib.import_module(modules[name])
