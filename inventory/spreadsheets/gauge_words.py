"""What a row of someone's register means: its kind, its sides and its size.

A description names the item first and its job after: "Plug gage 30 H7 for bearing ring". So only its head is
asked what the item is, and the word beside "gauge" outranks the others.
"""

import re
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from gauges.kinds import Feature, Kind, Sides
from gauges.limits import Specification
from gauges.refusal import Refusal
from gauges.schemes import compute
from inventory.spreadsheets import marked_sizes, plain_sizes, vocabulary
from inventory.spreadsheets.plain_sizes import TOLERANCED, parsed
from inventory.spreadsheets.vocabulary import CHINESE, has, mark, said

# Release 1.0.0 had this here.
size_within = plain_sizes.size_within
_WITH_CLASS = re.compile(r"\d+(\.\d+)? ([A-Z]{1,2}|[a-z]{1,2})\d\d?")


@dataclass(frozen=True)
class Meaning:
    # Empty where the class is to tell.
    kind: str
    sides: str
    designation: str
    # Why a thread or one-size gauge gets no limits, and is `other`.
    why_other: str = ""
    # The words that should have named its kind, and are not known.
    unknown: str = ""
    notes: tuple[str, ...] = ()


def _head(description: str) -> str:
    """The words before the size or the job; after the size, where that comes first."""
    for part in re.split(r"\(|\S*\d\S*", plain_sizes.spaced(description)):
        head = mark("job").split(f"{said(part)} ")[0].strip()
        if re.search(rf"[^\W\d]{{3}}|[{CHINESE}]", mark("filler").sub("", head)):
            return head
    return ""


def _bare(text: str) -> str:
    for code in ("not-go", "go", "both", "filler", "thread", "not-plain"):
        text = mark(code).sub(" ", text)
    return " ".join(word for word in text.split() if word != "set")


@vocabulary.cached
def _kind_in(text: str) -> Kind | None:
    bare, gauge = _bare(text), mark("gauge").pattern
    ways = ("(?:{word}) ?(?:{gauge})|{stem}", "^(?:{word})$", "(?:{gauge}) (?:{word})")
    for way in ways:
        for kind, words in vocabulary.listed("kinds").items():
            stems = [word for word in words if "*" in word or re.search(f"[{CHINESE}]", word)]
            expression = way.format(
                word=vocabulary.expression(words), gauge=gauge, stem=vocabulary.expression(stems)
            )
            if re.search(expression, bare) or ("{stem}" in way and re.search(expression, text)):
                return Kind(kind)
    return None


def _sides(text: str) -> str:
    not_go, go = mark("not-go").search(text), mark("go").search(mark("not-go").sub(" ", text))
    if mark("both").search(text) or (go and not_go):
        return "both"
    return "go" if go else "not-go" if not_go else ""


def kind_named(text: str) -> Kind | None:
    kind, is_thread = _kind_in(_head(text)), has("thread", text) or marked_sizes.has_thread(text)
    threaded: dict[Kind | None, Kind] = {Kind.PLUG: Kind.THREAD_PLUG, Kind.RING: Kind.THREAD_RING}
    return threaded.get(kind) if is_thread else kind


def names_an_item(cell: str) -> bool:
    return bool(
        has("gauge", cell)
        or has("instrument", cell)
        or _kind_in(_head(cell))
        or marked_sizes.has_thread(cell)
    )


def has_a_class(size: str) -> bool:
    """An ISO class, which is metric."""
    return bool(re.search(r"\d ?[A-Za-z]{1,2} ?\d", size))


def is_size(cell: str) -> bool:
    piece = parsed(cell)
    return bool(
        (piece and (piece.tolerance_class or re.search(r"[±+]", cell))) or marked_sizes.has_thread(cell)
    )


@dataclass(frozen=True)
class _Row:
    kind_cell: str
    size_cell: str
    description: str

    @property
    def cell(self) -> str:
        return said(self.kind_cell)

    @property
    def head(self) -> str:
        return _head(self.description)

    @property
    def text(self) -> str:
        """Where to look for a size: the description often repeats the size's column, and adds to it."""
        repeats = vocabulary.key(self.size_cell) in vocabulary.key(self.description)
        return self.description if repeats else f"{self.size_cell} {self.description}"

    @property
    def all_said(self) -> str:
        return f"{self.cell} {said(self.size_cell)} {said(self.description)}"

    def other(self, why: str = "") -> Meaning:
        return Meaning(Kind.OTHER.value, "", self.size_cell, why)

    def computed(self, kind: Kind | None, sides: str, size: str) -> Meaning:
        try:
            limits = compute(Specification(size, kind, sides=Sides(sides or Sides.BOTH)))
        except Refusal as refusal:
            return self.other(str(refusal))
        return Meaning(limits.kind.value, sides, size)


def _is_no_limit_gauge(row: _Row) -> bool:
    cell, head = row.cell, row.head
    by_cell, by_head = _kind_in(cell), _kind_in(head)
    has_tolerance = any(map(TOLERANCED.search, (row.size_cell, row.description)))
    if mark("not-plain").search(cell) or (mark("instrument").search(cell) and not by_cell):
        return True
    if mark("not-plain").search(head.replace("taper lock", "")) and (
        by_head or not (by_cell and has_tolerance)
    ):
        return True
    is_set = mark("set").search(f"{cell} {head}") and not (has_tolerance or marked_sizes.has_thread(row.text))
    return bool(is_set or (mark("instrument").search(head) and not (by_cell or by_head)))


def _is_thread(row: _Row) -> bool:
    named = mark("thread").search(row.cell) or (mark("thread").search(row.head) and not parsed(row.size_cell))
    has_size = marked_sizes.has_thread(row.size_cell) or (
        marked_sizes.has_thread(row.description) and not parsed(row.size_cell)
    )
    return bool(named or has_size)


def _with_the_case_of(kind: Kind, size: str) -> str:
    """A ring checks an external thread, whose class has a small letter, and a plug an internal one."""
    change = str.lower if kind is Kind.THREAD_RING else str.upper
    return re.sub(r"(?<=\d)[EFGHefgh](?![A-Za-z])", lambda letter: change(letter[0]), size)


def _as_thread(row: _Row) -> Meaning:
    words = said(row.kind_cell + " " + re.sub(r"\S*\d\S*", " ", plain_sizes.spaced(row.text)))
    kinds = vocabulary.listed("kinds")
    plug, ring = (bool(re.search(vocabulary.expression(kinds[name]), words)) for name in ("plug", "ring"))
    kind = None if plug == ring else Kind.THREAD_PLUG if plug else Kind.THREAD_RING
    size = marked_sizes.thread_within(f"{row.kind_cell} {row.text}", kind.feature if kind else None)
    comes_first = re.match(r"[\W\d]|M ?\d", row.text.strip()) and not marked_sizes.is_special(row.text)
    is_gauge = plug or ring or mark("gauge").search(words) or _sides(words) or comes_first or not row.head
    if not is_gauge or (mark("instrument").search(words) and not kind):
        return row.other()
    if not size:
        return row.other(_("Its text gives no limits for this thread."))
    if not kind and re.search(r"\dG", size) and row.text.isupper():
        return row.other(_("In capitals, the class G could be a plug's or a ring's."))
    sides, cased = _sides(row.all_said), _with_the_case_of(kind, size) if kind and "/" not in size else size
    meant = row.computed(kind, sides, cased)
    if cased != size and not meant.why_other:
        return replace(
            meant,
            notes=(_("“{was}” is read as “{now}”, as its kind calls for.").format(was=size, now=cased),),
        )
    return meant


def _kind(row: _Row) -> Kind | None:
    by_cell, by_head = _kind_in(row.cell), _kind_in(row.head)
    if not (by_cell and by_head) or by_cell is by_head:
        return by_cell or by_head
    # The description may be the more exact of the two, as "Setting ring" is beside "Ring".
    if by_head.value.endswith(by_cell.value) or (
        by_head.feature is by_cell.feature and not by_cell.reference
    ):
        return by_head
    if by_cell.value.endswith(by_head.value):
        return by_cell
    raise Refusal(
        _("The kind is {one}, but the description says {other}.").format(one=by_cell, other=by_head), "kind"
    )


def _plain_size(row: _Row) -> str:
    """The size's own column outranks the description, but for a class there that has the same limits."""
    try:
        described = size_within(row.description)
    except Refusal:
        if not (TOLERANCED.search(row.size_cell) or parsed(row.size_cell)):
            raise
        described = ""
    own = row.size_cell if parsed(row.size_cell) else size_within(row.size_cell)
    one, other = parsed(own), parsed(described)
    if one and other and (one.K, one.G) == (other.K, other.G) and not one.tolerance_class:
        return described
    is_whole = (
        parsed(own)
        and re.findall(r"\d+", own) == re.findall(r"\d+", row.size_cell)[: len(re.findall(r"\d+", own))]
    )
    if is_whole or (own and not TOLERANCED.search(row.size_cell)):
        return own
    if TOLERANCED.search(row.size_cell):
        return own if parsed(own) else row.size_cell
    return described or row.size_cell or next(iter(plain_sizes.runs(row.description)), "")


def _with_its_case(meant: Meaning, kind: Kind | None) -> Meaning:
    """Where the kind leaves one reading. A plug or ring with the other case could be a setting gauge."""
    found = re.search(r"(?<=\d) ?([A-Za-z]{1,2})(?= ?\d)", meant.designation)
    if not (found and kind) or kind.reference or "/" in meant.designation:
        return meant
    letters = found[1].upper() if kind.feature is Feature.HOLE else found[1].lower()
    is_mixed = not (found[1].isupper() or found[1].islower())
    cased = meant.designation[: found.start(1)] + letters + meant.designation[found.end(1) :]
    if letters == found[1] or not (is_mixed or kind is Kind.GAP) or not parsed(cased):
        return meant
    note = _("“{was}” is read as “{now}”, as its kind calls for.").format(was=meant.designation, now=cased)
    return replace(meant, designation=cased, notes=(note,))


def _as_plain(row: _Row, kind: Kind | None) -> Meaning:
    if pair := plain_sizes.pair_within(row.text):
        size, feature = pair
        if kind and kind.feature is not feature:
            raise Refusal(
                _("The GO and NOT GO sizes are in the wrong order for a {kind}.").format(kind=kind),
                "designation",
            )
        kind, sides = kind or (Kind.PLUG if feature is Feature.HOLE else None), "both"
    else:
        size = _plain_size(row)
        after = said(re.split(r"\d", row.description)[-1])
        trailing = after if not _bare(after) else ""
        sides = _sides(f"{row.head} {trailing} {said(row.size_cell)}") or _sides(row.cell)
    meant = _with_its_case(Meaning(kind.value if kind else "", sides, size), kind)
    words = mark("limit").sub(" ", mark("gauge").sub(" ", f"{row.cell} {row.head}"))
    piece, unknown = parsed(meant.designation), _bare(words)
    if kind or not (row.kind_cell or row.description):
        return meant
    is_named = mark("limit").search(row.all_said) or mark("not-go").search(row.all_said) or sides
    if not piece and not is_named and not (TOLERANCED.search(row.size_cell) and not row.description):
        return row.other()
    by_class = piece.tolerance_class.feature if piece and piece.tolerance_class else None
    if by_class is Feature.HOLE and not _bare(mark("limit").sub(" ", mark("gauge").sub(" ", row.cell))):
        return meant
    if not unknown:
        # Words such as "limit gauge" fit several kinds, so no one answer would serve all their rows.
        return meant
    return replace(
        meant, unknown=row.kind_cell if _bare(row.cell) and not row.head else row.head or row.kind_cell
    )


@vocabulary.cached_by_language
def meaning(kind_cell: str, size_cell: str, description: str) -> Meaning:
    """What is no limit gauge is `other`. A plain one keeps its size, to be refused if need be."""
    if not (kind_cell or description) and _WITH_CLASS.fullmatch(size_cell):
        return Meaning("", "", size_cell)
    row = _Row(kind_cell, size_cell, description)
    if kind_cell.lower() == Kind.OTHER or _is_no_limit_gauge(row):
        return row.other()
    if _is_thread(row):
        return _as_thread(row)
    kind = _kind(row)
    if not parsed(size_cell) and (size := marked_sizes.one_size_within(row.text)):
        return row.computed(kind, _sides(row.all_said), size)
    meant = _as_plain(row, kind)
    piece = parsed(meant.designation)
    if (
        kind
        and kind.reference
        and piece
        and not piece.tolerance_class
        and row.computed(kind, "", meant.designation).why_other
    ):
        # Too fine for a workpiece's tolerance, so it is the master's own.
        own = row.computed(kind, "", f"{meant.designation} master")
        return meant if own.why_other else own
    return meant
