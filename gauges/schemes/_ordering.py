"""From a specification to an order: what its designation describes, and which scheme and kind that means."""

from dataclasses import replace

from gauges import designation, one_size
from gauges.kinds import WORKING_KINDS, Family, Feature, Kind, Member, Sides
from gauges.limits import Specification
from gauges.one_size import OneSize
from gauges.refusal import Refusal
from gauges.schemes._order import Order
from gauges.threads import reading
from gauges.threads.thread import Thread
from gauges.words import _
from gauges.workpiece import Workpiece

_ONLY = {Sides.GO: Member.GO, Sides.NOT_GO: Member.NOT_GO}
_SIDES = {member: sides for sides, member in _ONLY.items()}
_MASTERS = {Kind.PLUG: Kind.SETTING_PLUG, Kind.RING: Kind.SETTING_RING}


def order_for(spec: Specification, *, typed: bool) -> tuple[Order, Family]:
    """Its scheme is still to be chosen. With `typed` limits, a designation that cannot be read is a name."""
    text, kind = spec.designation, spec.kind
    is_name = typed and bool(text.strip()) and len(text) <= designation.MAX_LENGTH
    if kind and kind.threaded:
        return _for_thread(spec, is_name=is_name)
    if spec.scheme == "one-size" and (single := one_size.parse(text, own_tolerance=True)):
        return _for_one_size(spec, single), Family.ONE_SIZE
    try:
        workpiece: Workpiece | None = designation.parse(text, kind.feature if kind else None)
    except Refusal:
        if len(text) > designation.MAX_LENGTH:
            raise
        if not (is_name and kind) and reading.looks_like_one(text):
            return _for_thread(spec, is_name=is_name)
        if is_name:
            workpiece = None
        elif single := one_size.parse(text):
            return _for_one_size(spec, single), Family.ONE_SIZE
        else:
            raise
    kind = _kind(spec, workpiece)
    return Order(spec, "", workpiece, kind, _not_go_kind(spec, kind)), Family.PLAIN


def _with_one_end(spec: Specification, member: Member | None) -> Specification:
    if member and spec.sides not in (Sides.BOTH, _SIDES[member]):
        raise Refusal(
            _("The designation says {end}, and the field for its ends says otherwise.").format(
                end=member.label
            ),
            "sides",
        )
    return replace(spec, sides=_SIDES[member]) if member else spec


def _for_thread(spec: Specification, *, is_name: bool) -> tuple[Order, Family]:
    if spec.kind and not spec.kind.threaded:
        raise Refusal(
            _("“{text}” is a thread. Give it the kind thread-plug or thread-ring.").format(
                text=spec.designation
            ),
            "kind",
        )
    feature = spec.kind.feature if spec.kind else None
    try:
        thread: Thread | None = reading.parse(spec.designation, feature, _ONLY.get(spec.sides))
    except Refusal:
        if not is_name:
            raise
        thread = None
    if thread and feature and thread.feature not in (None, feature):
        message = (
            _("{name} is an external thread's class, and a ring checks that. Change the class or kind.")
            if feature is Feature.HOLE
            else _("{name} is an internal thread's class, and a plug checks that. Change the class or kind.")
        )
        raise Refusal(message.format(name=thread.tolerance_class))
    feature = feature or (thread.feature if thread else None)
    if feature is None:
        raise Refusal(
            _(
                "“{text}” has no class that tells a plug from a ring. Add one, such as 6H or 2B. "
                "If it has none, name the kind and type its limits under the custom scheme."
            ).format(text=spec.designation),
            "kind",
        )
    kind = Kind.THREAD_PLUG if feature is Feature.HOLE else Kind.THREAD_RING
    order = Order(
        _with_one_end(spec, thread.only if thread else None), "", None, kind, _not_go_kind(spec, kind), thread
    )
    return order, thread.family if thread else Family.METRIC_THREAD


def _for_one_size(spec: Specification, single: OneSize) -> Order:
    kind = spec.kind or (Kind.PLUG if single.lies in ("plus", "minus") else None)
    if kind is None:
        raise Refusal(
            _("“{text}” does not say whether it is a plug or a ring. Name the kind.").format(
                text=spec.designation
            ),
            "kind",
        )
    if single.lies == "master":
        kind = _MASTERS.get(kind, kind)
    if kind.reference or single.lies == "master":
        if single.member or not kind.reference:
            raise Refusal(
                _("A master is a setting ring, a setting plug or a reference disk, and has no GO or NOT GO."),
                "kind",
            )
        single, spec = replace(single, lies=single.lies or "master"), replace(spec, sides=Sides.GO)
    elif member := single.member or _ONLY.get(spec.sides):
        is_implied = single.lies and (member is Member.GO) == ((single.lies == "plus") != kind.inside)
        single, spec = replace(single, member=None if is_implied else member), _with_one_end(spec, member)
    elif single.lies:
        spec = _with_one_end(spec, Member.GO if (single.lies == "plus") != kind.inside else Member.NOT_GO)
    else:
        raise Refusal(
            _("“{text}” has one size. Add GO or NOT GO, plus or minus, or master.").format(
                text=spec.designation
            )
        )
    return Order(spec, "", None, kind, _not_go_kind(spec, kind), one_size=single)


def _kind(spec: Specification, workpiece: Workpiece | None) -> Kind:
    named = workpiece.tolerance_class if workpiece else None
    if spec.kind is None:
        if named is None:
            raise Refusal(
                _(
                    "“{text}” does not say whether it is a hole or a shaft. "
                    "Name the kind, such as plug or gap."
                ).format(text=spec.designation),
                "kind",
            )
        return Kind.PLUG if named.feature is Feature.HOLE else Kind.GAP
    setting = spec.kind in (Kind.SETTING_PLUG, Kind.SETTING_RING)
    if named and named.feature is not spec.kind.feature and not setting:
        message = (
            _(
                "{name} is a shaft's class, and a {kind} gauge is for holes. "
                "Write {other} or choose ring or gap."
            )
            if named.feature is Feature.SHAFT
            else _(
                "{name} is a hole's class, and a {kind} gauge is for shafts. Write {other} or choose plug."
            )
        )
        raise Refusal(
            message.format(name=named, kind=spec.kind, other=replace(named, letter=named.letter.swapcase()))
        )
    return spec.kind


def _not_go_kind(spec: Specification, kind: Kind) -> Kind:
    other = spec.not_go_kind or kind
    if other is kind:
        return kind
    if spec.sides is not Sides.BOTH:
        raise Refusal(
            _(
                "Only a gauge with both ends can have a second kind. "
                "Empty this, and make the gauge's kind that of the end that remains."
            ),
            "not_go_kind",
        )
    if not all(k in WORKING_KINDS and not k.threaded and k.feature is kind.feature for k in (kind, other)):
        raise Refusal(
            _("A {kind} and a {other} cannot be two ends of one gauge.").format(kind=kind, other=other),
            "not_go_kind",
        )
    return other
