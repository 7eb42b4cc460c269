"""PDF/A-3, set by Typst. Users' text reaches a layout only as JSON data, never as source."""

import json
import re
import subprocess
import sys
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

from django.conf import settings
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from gauges.refusal import Refusal

MOST_SECONDS = 120
_NO_FONT = re.compile(r'the text `?"(.*?)"`? (?:could not be displayed|contains the disallowed)')


def render(layout: str, data: Mapping[str, Any], *, at: datetime) -> bytes:
    source, fonts = (
        Path(settings.TEMPLATES_DIR) / "print" / f"{layout}.typ",
        Path(settings.DATA_DIR) / "fonts",
    )
    done = subprocess.run(
        [
            sys.executable,
            "-P",
            "-m",
            "inventory.printing.typesetter",
            str(source),
            str(fonts),
            str(int(at.timestamp())),
        ],
        input=json.dumps({**data, "language": (get_language() or "en")[:2]}, default=str).encode(),
        capture_output=True,
        timeout=MOST_SECONDS,
    )
    if not done.returncode:
        return done.stdout
    message = done.stderr.decode(errors="replace")
    if not (found := _NO_FONT.search(message)):
        raise RuntimeError(f"Typst could not set {layout}: {message}")
    text = re.sub(r"\\u\{([0-9a-fA-F]+)\}", lambda code: chr(int(code[1], 16)), found[1])
    raise Refusal(
        _(
            "No font here can print “{text}” ({codes}). "
            "Change that text, or put a font that has it into the folder “fonts” of the data folder."
        ).format(text=text, codes=" ".join(f"U+{ord(character):04X}" for character in text[:8]))
    )


def picture(path: Path) -> list[int]:
    """As a layout takes it, since JSON has no bytes."""
    return list(path.read_bytes())
