"""A small SVG writer.

It styles by attributes alone, which the content security policy and Typst both accept.
"""

from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

INK, FAINT, RULE = "#1f2933", "#52606d", "#cbd2d9"
GO, GO_FILL, NOT_GO, NOT_GO_FILL = "#13734a", "#cdebdc", "#b3261e", "#f9d9d6"
WEAR, WEAR_FILL, PIECE_FILL = "#8a5a00", "#fdf0cf", "#e4e9ef"


def size_to_fit(text: str, room: float) -> float:
    """The font size, which is the usual one unless a language needs more letters."""
    return min(12.0, room / (0.56 * len(text)))


class Canvas:
    def __init__(self, width: int, height: int, title: str) -> None:
        self._parts = [
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" role="img" '
            f'aria-label="{escape(title)}" font-size="12" font-family="Inter, system-ui, sans-serif">'
        ]

    def add(self, tag: str, text: str = "", /, **attributes: float | str) -> None:
        written = " ".join(
            f'{name.replace("_", "-")}="{escape(value) if isinstance(value, str) else round(value, 1)}"'
            for name, value in attributes.items()
        )
        self._parts.append(f"<{tag} {written}>{escape(text)}</{tag}>")

    def text(
        self, x: float, y: float, text: str, fill: str = INK, anchor: str = "start", **more: float | str
    ) -> None:
        self.add("text", text, x=x, y=y, fill=fill, text_anchor=anchor, **more)

    def line(
        self, x1: float, y1: float, x2: float, y2: float, stroke: str = RULE, **more: float | str
    ) -> None:
        self.add("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke=stroke, **more)

    def band(self, x: float, width: float, y1: float, y2: float, fill: str, stroke: str = "none") -> None:
        self.add("rect", x=x, y=min(y1, y2), width=width, height=abs(y2 - y1), fill=fill, stroke=stroke)

    def finish(self) -> SafeString:
        return mark_safe("".join(self._parts) + "</svg>")
