"""Former modules and their names. This may be loaded before Django is set up."""

import sys
import warnings
from collections import defaultdict
from importlib import abc, import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from gaugebook.legacy import table

_BETWEEN = (
    "gaugebook.legacy.",
    "inventory.former_names.",
    "inventory.models.former_columns.",
    "importlib.",
    "_frozen_importlib.",
    "django.db.",
)
_replaced: dict[tuple[str, str], list[object]] = defaultdict(list)


def warn(what: str, successor: str = "") -> None:
    """At the line that asked, however many frames of the import system or the ORM lie between."""
    frame = sys._getframe()
    while frame.f_back and f"{frame.f_globals.get('__name__')}.".startswith(_BETWEEN):
        frame = frame.f_back
    now = f" It is now {successor}." if successor and not successor.startswith(_BETWEEN) else ""
    warnings.warn_explicit(
        f"{what} is deprecated.{now} The supported Python interface is gaugebook.interface.",
        DeprecationWarning,
        frame.f_code.co_filename,
        frame.f_lineno,
        frame.f_globals.get("__name__", "<unknown>"),
        frame.f_globals.setdefault("__warningregistry__", {}),
    )


def _home(module: str, name: str) -> tuple[ModuleType, str]:
    home, _colon, now = (table.NAMES.get(f"{module}:{name}") or table.MODULES[module]).partition(":")
    return import_module(home), now or name


def forward(module: str, name: str) -> Any:
    home, now = _home(module, name)
    if not hasattr(home, now):
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    warn(f"{module}.{name}", f"{home.__name__}.{now}")
    return getattr(home, now)


class FormerModule(ModuleType):
    """It holds nothing itself, so a value that is set or patched here reaches the code that reads it."""

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            return [name for name in dir(self) if not name.startswith("_")]
        if name.startswith("__"):
            raise AttributeError(name)
        return forward(self.__name__, name)

    def __setattr__(self, name: str, value: object) -> None:
        if name.startswith("__"):
            super().__setattr__(name, value)
            return
        home, now = _home(self.__name__, name)
        if hasattr(home, now):
            _replaced[self.__name__, name].append(getattr(home, now))
        setattr(home, now, value)

    def __delattr__(self, name: str) -> None:
        """Test tools undo a patch so, as they find no such name in the module's own dictionary."""
        if earlier := _replaced[self.__name__, name]:
            setattr(*_home(self.__name__, name), earlier.pop())
        else:
            delattr(*_home(self.__name__, name))

    def __dir__(self) -> list[str]:
        keys = (key.partition(":") for key in table.NAMES)
        apart = {name for module, _colon, name in keys if module == self.__name__}
        names = vars(import_module(table.MODULES[self.__name__]))
        return sorted(apart.union(name for name in names if not name.startswith("__")))


class Loader(abc.Loader):
    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return FormerModule(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        parted = any(key.startswith(f"{module.__name__}:") for key in table.NAMES)
        warn(module.__name__, "" if parted else table.MODULES[module.__name__])
        module.__doc__ = import_module(table.MODULES[module.__name__]).__doc__
