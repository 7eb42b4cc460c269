"""Notices that a name of release 1.0.0 is asked for, and only then loads `gaugebook.legacy` to answer.

Django and Celery probe for modules and attributes that do not exist, so the former names are listed here.
The child processes that read workbooks and set PDFs import this too, so it must not import Django.
"""

import sys
from collections.abc import Iterable
from importlib import import_module
from importlib.machinery import ModuleSpec
from typing import Any

# By package.
MODULES = {
    "inventory": (
        *("access", "audit", "backup", "bulk", "carried_over", "drawing", "due_dates", "figures", "filters"),
        *("gauge_values", "guards", "labels", "limit_rows", "lookup", "movements", "pdf", "people"),
        *("places", "policy", "schema", "specification", "standing", "svg", "typesetter"),
    ),
    "inventory.api": ("shapes",),
    "inventory.models": ("numerous",),
    "calibration": ("attachments", "downloads", "history", "impact", "report", "upkeep", "withdrawals"),
    "calibration.api": ("shapes",),
    "calibration.spreadsheets": ("storing",),
}
# By the module that lost them.
NAMES = {
    "inventory.choices": ("Recall",),
    "inventory.register": ("Prepared", "Registrar", "change_gauge", "extend_due_date", "register_gauge"),
    "calibration.entry.masters": ("doubts_about",),
    "calibration.models.record": ("Standing",),
    "calibration.records": ("record_calibration", "renew_member", "store"),
}
# Where a gauge keeps the requests that wait for it to be saved.
WAITING = "_former_requests"


def legacy(module: str) -> Any:
    return import_module(f"gaugebook.legacy.{module}")


class _Finder:
    def find_spec(self, name: str, *_where: Any) -> ModuleSpec | None:
        package, _dot, module = name.rpartition(".")
        return ModuleSpec(name, legacy("forwarding").Loader()) if module in MODULES.get(package, ()) else None


def install() -> None:
    sys.meta_path.append(_Finder())


def keep_in(module: str) -> None:
    """Give a module its `__getattr__`. Set from here, it does not blind the type checker."""

    def find(name: str) -> Any:
        if name in MODULES.get(module, ()):
            return import_module(f"{module}.{name}")
        if name in NAMES.get(module, ()):
            return legacy("forwarding").forward(module, name)
        if name == "__all__" and module in NAMES:
            return [*(key for key in vars(sys.modules[module]) if not key.startswith("_")), *NAMES[module]]
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    vars(sys.modules[module])["__getattr__"] = find


class Attribute:
    """One that a class has lost. Declare it under `if not TYPE_CHECKING`."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        return self if instance is None else legacy("attributes").read(instance, self.name)


def saved(gauges: Iterable[object]) -> None:
    """For gauges that were written with no `post_save` signal."""
    for gauge in gauges:
        if WAITING in vars(gauge):
            legacy("changes").carry_out_waiting(gauge)
