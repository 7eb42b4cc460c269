"""Every public name of release 1.0.0 is still there, and costs nothing until it is asked for."""

import json
import re
import subprocess
import sys
import warnings
from importlib import import_module
from pathlib import Path
from unittest import mock

import pytest

from gaugebook import interface
from gaugebook.legacy import columns, queries, table
from inventory import former_names
from inventory.database import bulk
from inventory.models import Gauge, former_columns
from tests.fixtures import names
from tests.lab import WORN, calibrate, run
from tests.samples import FIXTURES

ROOT = Path(__file__).parents[2]
RELEASED = json.loads((FIXTURES / "names-1.0.0.json").read_text())
pytestmark = pytest.mark.filterwarnings("ignore:.*gaugebook.interface:DeprecationWarning")


def takes_the_same(was, now):
    """Each parameter keeps its name, kind and default, and its place if it may be given by position."""
    by_name = {name: (kind, optional) for name, kind, optional in now}
    positional = [[p[0] for p in given if p[1].startswith("positional")] for given in (was, now)]
    for name, kind, optional in was:
        if by_name.pop(name, None) not in ((kind, optional), (kind, True)):
            return False
    only_optional_are_new = all(optional or kind.startswith("var") for kind, optional in by_name.values())
    return only_optional_are_new and positional[1][: len(positional[0])] == positional[0]


def still_serves(key, was, now):
    if now is None:
        return False
    if key.partition(":Gauge.")[2] in (*former_columns.COLUMNS, *former_columns.METHODS):
        return True  # What these give is in test_legacy.
    readable = {"attribute", "property"}
    return (
        (was["is"] == now["is"] or {was["is"], now["is"]} == readable)
        and was.get("members", {}).items() <= now.get("members", {}).items()
        and set(was.get("fields", ())) <= set(now.get("fields", ()))
        and (was["is"] != "namedtuple" or was["fields"] == now["fields"])
        and ("parameters" not in was or takes_the_same(was["parameters"], now["parameters"]))
    )


def test_every_name_is_where_it_was_and_takes_the_same_arguments():
    # Finding a class's source parses its whole module, and only those that lack a name need it.
    with mock.patch.object(names, "_declared_attributes", return_value=set()):
        doubtful = [
            key for key, was in RELEASED.items() if not still_serves(key, was, names.describe_name(key))
        ]
    names.members.cache_clear()
    assert [key for key in doubtful if not still_serves(key, RELEASED[key], names.describe_name(key))] == []


A, B = (["a", "positional_or_keyword", False], ["b", "positional_or_keyword", True])


@pytest.mark.parametrize(
    ("now", "same"),
    [
        ([A, B, ["c", "keyword_only", True]], True),
        ([A, B, ["c", "keyword_only", False]], False),
        ([A, ["c", *B[1:]], B], False),
        ([A, [*B[:2], False]], False),
        ([A, ["b", "keyword_only", True]], False),
        ([A], False),
    ],
)
def test_only_a_new_optional_parameter_is_let_through(now, same):
    assert takes_the_same([A, B], now) is same


def test_the_hooks_and_the_table_list_the_same_names():
    modules = {f"{package}.{name}" for package, lost in former_names.MODULES.items() for name in lost}
    assert modules == table.MODULES.keys() - former_names.NAMES.keys()
    assert {*table.MODULES, *table.NAMES} <= RELEASED.keys()
    assert former_columns.COLUMNS == columns.READERS.keys() == queries.EXPRESSIONS.keys()


@pytest.mark.parametrize(
    "line",
    [
        "from inventory import lookup",
        "import inventory.standing",
        "import inventory; inventory.lookup",
        "from inventory.register import change_gauge",
        "from inventory import register; register.change_gauge",
        "from inventory.register import *; change_gauge",
        "from inventory.standing import *; settle, movements_of",
        "from calibration.records import record_calibration",
        "from inventory.choices import Recall",
        "Gauge.objects.filter(hold_open=True)",
        "Gauge.unsaved(registered=__import__('datetime').date.min).hold_open",
    ],
)
def test_the_warning_points_at_the_line_that_asked(line):
    for name in ("lookup", "standing"):
        sys.modules.pop(f"inventory.{name}", None)
        vars(import_module("inventory")).pop(name, None)
    with pytest.warns(DeprecationWarning, match="gaugebook.interface") as caught:
        exec(compile(f"\n\n{line}", "program.py", "exec"), {"__name__": "program", "Gauge": Gauge})
    assert {(warning.filename, warning.lineno) for warning in caught} == {("program.py", 3)}


def test_a_name_that_never_was_is_still_missing():
    for line in (
        "import inventory.nothing",
        "from inventory.lookup import nothing",
        "from inventory import no",
    ):
        with pytest.raises(ImportError):
            exec(line, {})


def test_a_patch_by_the_former_name_reaches_the_code():
    before = bulk.BATCH
    with mock.patch("inventory.bulk.BATCH", 1):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("inventory.bulk.BATCH", 2)
            assert bulk.BATCH == 2
        assert bulk.BATCH == 1
    assert before == bulk.BATCH


START = """
import sys, warnings
import inventory.spreadsheets
assert "django" not in sys.modules, "The workbook reader would be slow to start."
warnings.filterwarnings("error", ".*gaugebook.interface")
import tests.settings, gaugebook.wsgi, gaugebook.celery
from django.core.management import call_command
from tests.fixtures.names import module_names
gaugebook.celery.app.loader.import_default_modules()
call_command("check")
for name in module_names():
    if not name.startswith("gaugebook.legacy"):
        __import__(name)
assert not [name for name in sys.modules if name.startswith("gaugebook.legacy")]
"""


@pytest.mark.slow
def test_starting_loads_none_of_the_forwarding():
    started = subprocess.run([sys.executable, "-c", START], cwd=ROOT, capture_output=True, text=True)
    assert started.returncode == 0, started.stderr


def test_pages_and_commands_ask_for_no_former_name(gauge, pages, api):
    """Templates swallow some errors, so the calls are counted."""
    with (
        mock.patch.object(former_names, "import_module", wraps=import_module) as loading,
        warnings.catch_warnings(record=True) as caught,
    ):
        warnings.simplefilter("always")
        record = calibrate(gauge, WORN)
        admin = ("/admin/inventory/gauge/", f"/admin/inventory/gauge/{gauge.pk}/change/")
        for url in ("/", "/gauges/", gauge.get_absolute_url(), record.get_absolute_url(), *admin):
            assert pages.get(url).status_code == 200, url
        assert api.get("/api/v1/gauges/").status_code == 200
        run("export_gauges")
        run("send_alerts")
    assert not loading.called
    assert not [warning for warning in caught if "gaugebook.interface" in str(warning.message)]


def test_the_manual_names_the_whole_interface():
    manual = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    section = manual.partition("## `gaugebook.interface`")[2].partition("\n## ")[0]
    rows = [row.split("|")[2] for row in section.splitlines() if row.startswith("|")]
    assert set(re.findall(r"`(\w+)`", " ".join(rows))) == set(interface.__all__)
