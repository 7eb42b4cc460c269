"""The designation of a gauge that has one size: a pin, a single GO or NOT GO end, or a master."""

import re
from dataclasses import dataclass
from decimal import Decimal

from gauges import designation
from gauges.kinds import Member
from gauges.lengths import MICROMETRE, Unit, show
from gauges.limits import Zone
from gauges.refusal import Refusal
from gauges.words import _
from gauges.workpiece import Workpiece

_WORDS = re.compile(
    r"(?<![a-z])(?:(?P<not_go>NOT?[ -]?GO)|(?P<go>GO)|(?P<master>master)|(?P<plus>plus)|(?P<minus>minus)"
    r"|(?:cl(?:ass|\.)? ?)?(?P<gauge_class>X{1,3}|Y|ZZ?)(?! ?\d+(?![\d.,]))|tol\.?)(?![a-z])",
    re.I,
)
# As in "Class ZZ+".
_SIGN = re.compile(r"(?<=[XYZ]) ?([+-])(?= [A-Za-z]|$)", re.I)
_SIZE = re.compile(
    r"""(?:\d{0,4}[.,]\d+|(?:\d\d?[ -])?\d\d?/\d\d?|\d{1,4}) ?(?:mm|in(?:ch)?\.?|"|'')?""", re.I
)


@dataclass(frozen=True)
class OneSize:
    size: Decimal
    unit: Unit
    # One of these two gives its tolerance.
    gauge_class: str = ""
    typed: Workpiece | None = None
    member: Member | None = None
    # "plus", "minus" or "master": the tolerance lies above the size, below it, or around it.
    lies: str = ""

    def zone(self, c: Decimal, lies: str) -> Zone:
        if lies == "master":
            return Zone.around(self.size, c / 2)
        return Zone(self.size, self.size + c) if lies == "plus" else Zone(self.size - c, self.size)

    def __str__(self) -> str:
        size = show(self.size, self.unit) + ('"' if self.unit is Unit.INCH else " mm")
        tolerance = self.typed.deviation_words() if self.typed else f"Class {self.gauge_class}"
        return " ".join(filter(None, (size, tolerance, self.member and self.member.mark, self.lies)))


def parse(text: str, *, own_tolerance: bool = False) -> OneSize | None:
    """None for text of another form. Deviations are the gauge's own beside "master", or on request."""
    rest = _SIGN.sub(lambda sign: " plus" if sign[1] == "+" else " minus", designation.tidied(text))
    said = [(found.lastgroup, found[found.lastgroup]) for found in _WORDS.finditer(rest) if found.lastgroup]
    words, rest = dict(said), " ".join(_WORDS.sub(" ", rest).split()).strip(" ,")
    gauge_class, is_bare = words.get("gauge_class", "").upper(), bool(_SIZE.fullmatch(rest))
    if not (own_tolerance or "master" in words or (gauge_class and is_bare)):
        return None
    members = [member for member in Member if member in words]
    lies = [word for word in ("plus", "minus", "master") if word in words]
    if len(words) < len(said) or len(members) > 1 or len(lies) > 1 or (members and "master" in lies):
        raise Refusal(
            _("“{text}” has one size, but its words contradict each other or name two ends.").format(
                text=text
            )
        )
    member, side = next(iter(members), None), next(iter(lies), "")
    if is_bare and gauge_class:
        size = _sized(rest, text)
        return OneSize(size.nominal, size.unit, gauge_class, None, member, side)
    if is_bare or gauge_class or side in ("plus", "minus"):
        raise Refusal(
            _(
                '“{text}” needs one tolerance: a class, as in 0.5000" Class X GO, or deviations, as in '
                "35 ±0.001 master."
            ).format(text=text)
        )
    typed = designation.parse(rest)
    if typed.tolerance_class:
        raise Refusal(
            _(
                "{name} is a workpiece's class. Give the gauge's own deviations, as in 35 ±0.001 master."
            ).format(name=typed.tolerance_class)
        )
    if typed.T > 100 * MICROMETRE:
        raise Refusal(
            _("A tolerance of {T} {unit} is too wide to be the gauge's own. Check its unit.").format(
                T=show(typed.T, typed.unit), unit=typed.unit
            )
        )
    return OneSize(typed.nominal, typed.unit, "", typed, member, side)


def _sized(size: str, text: str) -> Workpiece:
    """Read as a plain size is, for which it needs some tolerance."""
    try:
        piece = designation.parse(f"{size} +0.0001/0")
    except Refusal:
        raise Refusal(
            _('The size in “{text}” cannot be read. Write it with its unit, as 0.5000" or 3.10 mm.').format(
                text=text
            )
        ) from None
    if piece.may_be_inches:
        raise designation.which_unit(text, piece)
    return piece
