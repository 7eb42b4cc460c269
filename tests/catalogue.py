"""Keeps the German catalogue in step with the source: `python -m tests.catalogue [--check]`.

Both need GNU gettext's tools. Gaugebook itself only reads the compiled file.
"""

import gettext
import io
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parent.parent
SOURCES = ("gauges", "inventory", "calibration", "gaugebook", "templates")
CATALOGUE = Path("gaugebook/locale/de/LC_MESSAGES/django.po")
KEYWORDS = (
    "gettext_noop",
    "gettext_lazy",
    "lazy",
    "ngettext_lazy:1,2",
    "pgettext:1c,2",
    "pgettext_lazy:1c,2",
)
PLACEHOLDER = re.compile(r"\{[^{}]*\}|%\(\w+\)s|%%")


def tool(*command, given=None, within=None):
    if not shutil.which(command[0]):
        sys.exit(f"{command[0]} is missing. Install GNU gettext, on Debian with: apt-get install gettext")
    return subprocess.run(command, input=given, cwd=within, stdout=subprocess.PIPE, check=True).stdout


def extracted(root):
    """Every string that the source marks, as an empty catalogue."""
    files = [
        path
        for folder in SOURCES
        for path in sorted((root / folder).rglob("*"))
        if path.suffix in (".py", ".html", ".txt") and not {"migrations", "static"} & set(path.parts)
    ]
    with tempfile.TemporaryDirectory() as scratch:
        for n, path in enumerate(files):
            text = path.read_text("utf-8")
            Path(scratch, str(n)).write_text(text if path.suffix == ".py" else templatize(text), "utf-8")
        found = tool(
            *("xgettext", "--language=Python", "--from-code=UTF-8", "--no-location", "--output=-"),
            *(f"--keyword={keyword}" for keyword in KEYWORDS),
            *map(str, range(len(files))),
            within=scratch,
        )
    # With no date in it, a run that finds nothing new changes nothing.
    found = re.sub(rb'"POT-Creation-Date:.*\n', b"", found).replace(b"charset=CHARSET", b"charset=UTF-8")
    return found.replace(b"nplurals=INTEGER; plural=EXPRESSION", b"nplurals=2; plural=n != 1")


def compiled(catalogue):
    """This leaves out what is empty or fuzzy."""
    return tool("msgfmt", "--output-file=-", "-", given=catalogue)


def entries(binary):
    return {key: text for key, text in gettext.GNUTranslations(io.BytesIO(binary))._catalog.items() if key}


def faults(root=ROOT):
    written = (root / CATALOGUE).read_bytes()
    english = entries(compiled(tool("msgen", "-", given=extracted(root))))
    german = entries(compiled(written))
    found = [f"Missing or fuzzy: {key!r}" for key in english if key not in german]
    found += [f"No longer in the source: {key!r}" for key in german if key not in english]
    found += [
        f"Its placeholders differ: {key!r}"
        for key in english.keys() & german.keys()
        if set(PLACEHOLDER.findall(english[key])) != set(PLACEHOLDER.findall(german[key]))
    ]
    if re.search(rb"^#[:~]", written, re.MULTILINE):
        found.append("It holds source locations or obsolete entries.")
    binary = (root / CATALOGUE).with_suffix(".mo")
    if not binary.exists() or entries(binary.read_bytes()) != german:
        found.append("The compiled catalogue is stale.")
    return found


def update(root=ROOT):
    path = root / CATALOGUE
    merged = tool("msgmerge", "--quiet", "--previous", str(path), "-", given=extracted(root))
    path.write_bytes(tool("msgattrib", "--no-obsolete", "--no-location", "--no-wrap", given=merged))
    path.with_suffix(".mo").write_bytes(compiled(path.read_bytes()))


if __name__ == "__main__":
    if "--check" not in sys.argv:
        update()
    if problems := faults():
        sys.exit("\n".join([*problems, f"Run `make messages`, translate in {CATALOGUE}, and run it again."]))
