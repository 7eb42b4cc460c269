"""The one reader of thread designations, as shops write them. Every word must be understood."""

import re
import unicodedata
from dataclasses import replace
from decimal import Decimal

from gauges import designation
from gauges.kinds import Feature, Member
from gauges.lengths import Unit, parse_length, plain
from gauges.refusal import Refusal
from gauges.threads import metric, unified
from gauges.threads.thread import Thread, no_limits
from gauges.words import _

# Cyrillic letters that look like the Latin ones, and other ways to write "by".
_LOOKALIKES = str.maketrans("МмНнХхеАВ×*", "MmHhxxeABxx")
_NUMBER = r"(?:\d{1,3}(?:[.,]\d{1,6})?|[.,]\d{1,6})(?!\d|[.,]\d)"
_METRIC = re.compile(
    rf"MF? ?(?P<major>{_NUMBER})(?: ?(?:x ?P?|P|-) ?(?P<pitch>{_NUMBER})(?! ?[efgh](?![a-z]))(?: ?mm)?)?",
    re.I,
)
_METRIC_CLASS = re.compile(r"(\d) ?([efgh])(?: ?(\d) ?([efgh]))?(?![a-z])", re.I)
_SERIES = r"(?:U?N(?:C|F|EF|S)|UN)(?![a-z])"
_UNIFIED = re.compile(
    r"(?:(?:#|№|N[or]\.?) ?(?P<number>\d\d?)"
    r"|(?:(?P<whole>\d\d?)[ .-]{1,3})?(?P<above>\d\d?) ?/ ?(?P<below>2|4|8|16|32|64)"
    r"|(?P<decimal>\d{0,2}[.,]\d{1,4})|(?P<bare>\d\d?))(?!\d)"
    r"""(?P<inch> ?(?:"|''|in(?:ch)?\b))?"""
    rf"(?: ?[-x] ?(?P<tpi>\d\d?(?:[.,]5| 1/2)?)(?![\d/]|[.,]\d| ?[AB]\b)(?: ?TPI)?|(?=[ -]*{_SERIES}))"
    rf"(?:[ -]*(?P<series>{_SERIES}))?",
    re.I,
)
_UNIFIED_CLASS = re.compile(r"([123]) ?([AB])(?![a-z])", re.I)
_OTHER_INCH_FORMS = r"A?NPT[FR]?|NPS[A-Z]?|NGT|ACME|UNJ(?:C|F|EF|S)?|UNR(?:C|F|EF|S)?|BSW|BSF"
_OTHER_FORMS = re.compile(
    rf"(?<![A-Za-z])(?i:{_OTHER_INCH_FORMS}|BSP[PT]?|STI|heli-?coil|insert|buttress)(?![A-Za-z])"
    r"|^(?:(?i:Tr|Rp|Rc|Rd|Pg|MJ)|[GR]) ?\d|^EG[ -]?[M\d#]|^M.*(?:Ph|PH) ?\d"
)
_LEFT_HAND = re.compile(
    r"(?<![a-z])(?:L\.? ?H\b\.?|left(?:[ -]hand(?:ed)?)?|links)|(?<=\d[efghAB])LH\b", re.I
)
# The length of engagement, S, N or L, has no bearing on the pitch diameter.
_IDLE = re.compile(
    r"(?<![a-z])(?:RH|right(?:[ -]hand(?:ed)?)?|class|cl\.?|only)(?![a-z])|-[SNL](?![a-z])", re.I
)
_END = r"(?<![a-z])(?:(?P<not_go>NOT?[ -]?GO|HI|LO|NG|Ausschuss)|GO|Gut)(?![a-z])"
_PD = r"(?:(?<![a-z])P\.? ?D\.?) ?[:=]? ?"
_LENGTH = r"(?:\d{0,3}[.,]\d{2,6})(?: ?(?:mm|in\b|\"))?"
_ENGRAVED = re.compile(rf"{_END} ?[:=]? ?(?:{_PD})?(?P<size>{_LENGTH})", re.I)
_ENGRAVED_BARE = re.compile(rf"{_PD}({_LENGTH})(?: ?[/-] ?({_LENGTH}))?", re.I)


def tidied(text: str) -> str:
    apart = re.sub(r"(?<=\d)(?=[¼-¾⅛-⅞])", " ", text)
    return designation.tidied(unicodedata.normalize("NFKC", apart.replace("″", '"'))).translate(_LOOKALIKES)


def looks_like_one(text: str) -> bool:
    """For text that is no plain size."""
    rest = tidied(text)
    if designation.is_thread(rest) or _OTHER_FORMS.search(rest) or _METRIC.match(rest):
        return True
    found = _UNIFIED.match(rest)
    if not found:
        return False
    is_named = found["number"] or found["series"] or _UNIFIED_CLASS.search(rest, found.end())
    tpi = _number(found["tpi"] or "0")
    if found["bare"]:
        return bool(
            is_named
            or tpi
            in unified.graded_pitches(unified.whole_size(int(found["bare"]), tpi) or Decimal(0)).values()
        )
    return bool(is_named or (tpi >= 4 and (found["above"] or _number(found["decimal"]) < 2)))


def unit_of(text: str) -> Unit:
    """In which the limits of this thread's gauge are typed, whether or not it can be read."""
    rest = tidied(text)
    if re.search(r"^(?:EG[ -]?)?(?:M|Tr|G|R|Pg)[A-Za-z]? ?\d|BSP", rest, re.I):
        return Unit.MM
    is_inch = _UNIFIED.match(rest) or re.search(_OTHER_INCH_FORMS, rest, re.I)
    return Unit.INCH if is_inch else designation.unit_of(text)


def parse(text: str, feature: Feature | None = None, only: Member | None = None) -> Thread:
    """`feature` picks the side of a fit such as 6H/6g. `only` is the end of a gauge that has but one."""
    if len(text) > designation.MAX_LENGTH:
        raise Refusal(_("A designation has at most {n} characters.").format(n=designation.MAX_LENGTH))
    rest = tidied(text)
    if _OTHER_FORMS.search(rest):
        raise no_limits(
            _(
                "“{text}” is no metric or unified thread of the usual form, so it has no computed limits."
            ).format(text=text)
        )
    rest, left_hand = _LEFT_HAND.subn(" ", rest)
    is_long = re.search(r"-L(?![a-z])", rest, re.I)
    rest = " ".join(_IDLE.sub(" ", rest).split())
    if found := _METRIC.match(rest):
        thread = metric.sized(_number(found["major"]), _number(found["pitch"]) if found["pitch"] else None)
    elif found := _UNIFIED.match(rest):
        thread = _unified(found, text)
    else:
        raise _unreadable(text)
    thread, rest = _with_class(thread, rest[found.end() :].lstrip(" -,"), feature, text)
    thread, rest = _with_marks(replace(thread, left_hand=bool(left_hand), only=only), rest, feature)
    if re.search(r"[^\s,;/&-]", rest):
        raise _unreadable(text)
    if is_long:
        note = _("L is read as a long engagement, which leaves these limits as they are. Left hand is LH.")
        return replace(thread, notes=(*thread.notes, note))
    return thread


def _number(text: str) -> Decimal:
    return Decimal(text.replace(",", ".").replace(" 1/2", ".5"))


def _unreadable(text: str) -> Refusal:
    return no_limits(
        _(
            "“{text}” cannot be read as a thread, such as M10x1.5-6H, 1/4-20 UNC-2B or "
            "1/4-20 UNC-2B PD .2175/.2224. Is it a special one?"
        ).format(text=text)
    )


def _unified(found: re.Match[str], text: str) -> Thread:
    tpi = _number(found["tpi"]) if found["tpi"] else None
    notes: tuple[str, ...] = ()
    named = (found["series"] or "").upper()
    named = f"U{named}" if named.startswith("N") else named
    if found["number"]:
        D = unified.NUMBERED.get(int(found["number"]))
        if D is None:
            raise no_limits(_("There is no size #{n}.").format(n=found["number"]))
    elif found["above"]:
        if int(found["above"]) >= int(found["below"]):
            raise Refusal(_("Write a whole number apart from its fraction, as in 1 1/4-7."))
        D = int(found["whole"] or 0) + Decimal(found["above"]) / int(found["below"])
    elif found["decimal"]:
        D, notes = _decimal_size(_number(found["decimal"]))
    else:
        n = int(found["bare"])
        D = Decimal(n) if found["inch"] else tpi and unified.whole_size(n, tpi)
        if not D:
            raise Refusal(
                _('“{text}” could be size #{n} or {n} inches. Write #{n} or {n}".').format(text=text, n=n)
            )
    thread = unified.sized(D, tpi, named)
    return replace(thread, notes=(*notes, *thread.notes))


def _decimal_size(D: Decimal) -> tuple[Decimal, tuple[str, ...]]:
    """5/16 is often cut short to .312, which would move every limit."""
    nearest, places = Decimal(round(D * 16)) / 16, -int(D.as_tuple().exponent)
    if nearest == D or D in unified.NUMBERED.values() or abs(nearest - D) >= Decimal(1).scaleb(-places):
        return D, ()
    if places < 3:
        raise Refusal(
            _("{size} could be {nearest} cut short. Write the size with four decimals.").format(
                size=plain(D), nearest=plain(nearest)
            )
        )
    return nearest, (_("{size} is taken as {nearest} in.").format(size=plain(D), nearest=plain(nearest)),)


def _with_class(thread: Thread, rest: str, feature: Feature | None, text: str) -> tuple[Thread, str]:
    names = []
    while found := (_UNIFIED_CLASS if thread.tpi else _METRIC_CLASS).match(rest):
        names.append(found[0].replace(" ", "").upper() if thread.tpi else _metric_class(found))
        rest = rest[found.end() :].lstrip(" /")
    sides = [replace(thread, tolerance_class=name) for name in names]
    if len(sides) < 2:
        return sides[0] if sides else thread, rest
    if len(sides) > 2 or sides[0].feature is sides[1].feature:
        raise Refusal(_("“{text}” names more than one class. Keep the gauge's own.").format(text=text))
    if feature is None:
        raise Refusal(
            _("“{text}” is a fit. Name the gauge's kind, or write only {hole} or {shaft}.").format(
                text=text, hole=names[0], shaft=names[1]
            )
        )
    chosen = next(side for side in sides if side.feature is feature)
    note = _("Of the fit {fit}, this gauge checks {name}.").format(
        fit="/".join(names), name=chosen.tolerance_class
    )
    return replace(chosen, notes=(*thread.notes, note)), rest


def _metric_class(found: re.Match[str]) -> str:
    first, second = found[1] + found[2], found[3] + found[4] if found[3] else ""
    if found[2] in "EF" or (second and found[2] != found[4]):
        raise Refusal(
            _(
                "There is no class {name}. An internal thread has G or H, and an external one e, f, g or h."
            ).format(name=first + second)
        )
    return first if second == first else first + second


def _end(found: re.Match[str]) -> Member:
    return Member.NOT_GO if found["not_go"] else Member.GO


def _with_marks(thread: Thread, rest: str, feature: Feature | None) -> tuple[Thread, str]:
    """Engraved pitch diameters, and the words that name one end."""
    marks = [(_end(found), parse_length(found["size"], thread.unit)) for found in _ENGRAVED.finditer(rest)]
    rest = _ENGRAVED.sub(" ", rest)
    named = {_end(found) for found in re.finditer(_END, rest, re.I)}
    rest = re.sub(_END, " ", rest, flags=re.I)
    if marks:
        # With a class, the other end has limits too, and may well be there.
        named = set() if thread.tolerance_class else named | {end for end, _size in marks}
    only = named.pop() if len(named) == 1 else thread.only
    if found := _ENGRAVED_BARE.search(rest):
        sizes = [parse_length(size, thread.unit) for size in found.groups() if size]
        if len(sizes) == 1 and not only:
            raise Refusal(_("Say whose pitch diameter that is, as in GO PD .2175 or NOT GO PD .2224."))
        if workpiece := thread.feature or feature:
            sizes.sort(reverse=workpiece is Feature.SHAFT)
        marks += [(only, sizes[0])] if only and len(sizes) == 1 else zip(Member, sizes, strict=True)
        rest = rest[: found.start()] + rest[found.end() :]
    if len(dict(marks)) < len(marks):
        raise Refusal(_("One end has two pitch diameters. Keep one."))
    for _member, size in marks:
        if abs(size - thread.basic) > max(thread.pitch / 4, Decimal("0.2")):
            raise Refusal(
                _("{size} {unit} cannot be a pitch diameter of {thread}, whose basic one is {basic}.").format(
                    size=plain(round(size / thread.unit.mm, 6)),
                    unit=thread.unit,
                    thread=thread.size,
                    basic=plain(thread.basic / thread.unit.mm),
                )
            )
    return replace(thread, engraved=dict(sorted(marks)), only=only), rest
