"""PDFs, set by Typst. Users' text reaches a layout only as JSON data, never as source."""

import json
import re
from collections.abc import Mapping
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any

import fontpkg_inter
import typst
from django.conf import settings
from django.utils.translation import gettext as _

from gauges.refusal import Refusal


@cache
def _fonts() -> typst.Fonts:
    """Inter, then for other scripts the data folder's `fonts` and the system's."""
    return typst.Fonts(font_paths=[str(fontpkg_inter.ROOT), str(Path(settings.DATA_DIR) / "fonts")])


def render(layout: str, data: Mapping[str, Any], *, at: datetime) -> bytes:
    """As PDF/A-3, which refuses a character that no font has where plain PDF would print an empty box."""
    source = Path(settings.TEMPLATES_DIR) / "print" / f"{layout}.typ"
    try:
        return typst.compile(
            str(source),
            font_paths=_fonts(),
            format="pdf",
            pdf_standards=["a-3b"],
            sys_inputs={"data": json.dumps(data, default=str)},
            timestamp=int(at.timestamp()),
        )
    except typst.TypstError as error:
        found = re.search(
            r'the text `?"(.*?)"`? (?:could not be displayed|contains the disallowed)', error.message
        )
        if not found:
            raise
        text = re.sub(r"\\u\{([0-9a-fA-F]+)\}", lambda code: chr(int(code[1], 16)), found[1])
        raise Refusal(
            _(
                "No font here can print “{text}” ({codes}). Change that text, or put a font that has it "
                "into the folder “fonts” of the data folder and restart."
            ).format(text=text, codes=" ".join(f"U+{ord(character):04X}" for character in text[:8]))
        ) from None
