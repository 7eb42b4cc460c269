"""What a scheme is asked for, and the parts of an answer that all schemes share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from gauges.kinds import Feature, Kind
from gauges.lengths import Unit, show, show_small
from gauges.limits import Limits, MemberLimits, Specification, Step, Zone
from gauges.one_size import OneSize
from gauges.refusal import Refusal
from gauges.threads.thread import Thread
from gauges.words import _
from gauges.workpiece import Workpiece


@dataclass(frozen=True)
class Order:
    spec: Specification
    scheme: str
    # A plain size. Under the custom scheme, the designation need not be one that can be read.
    parsed: Workpiece | None
    kind: Kind
    not_go_kind: Kind
    # In place of `parsed`, for the other families. Under the custom scheme a thread may be None too.
    thread: Thread | None = None
    one_size: OneSize | None = None

    @property
    def workpiece(self) -> Workpiece:
        assert self.parsed
        return self.parsed

    @property
    def for_holes(self) -> bool:
        named = self.workpiece.tolerance_class
        return (named.feature if named else self.kind.feature) is Feature.HOLE

    def working_gauges_only(self) -> None:
        if self.kind.reference:
            raise Refusal(
                _("The {name} scheme has no rule for a {kind}. Use iso-r1938 or custom.").format(
                    name=self.scheme, kind=self.kind
                ),
                "scheme",
            )

    def answer(
        self,
        go: MemberLimits,
        not_go: MemberLimits,
        steps: Sequence[Step],
        *,
        unit: Unit = Unit.MM,
        notes: Sequence[str] = (),
        reference_disks: Mapping[str, Zone] | None = None,
        setting_range: Mapping[str, Zone] | None = None,
    ) -> Limits:
        piece = self.workpiece
        low, high = (go, not_go) if self.for_holes else (not_go, go)
        if low.zone.max >= high.zone.min:
            raise Refusal(
                _(
                    "A tolerance of {T} is too fine for the {name} scheme: "
                    "the GO and NOT GO zones would meet. "
                    "Measure the part, or use the custom scheme."
                ).format(T=show_small(piece.T, unit), name=self.scheme)
            )
        if unit is not piece.unit:
            notes = (
                *notes,
                _(
                    "This scheme's tables are metric, so the limits are in mm. "
                    "The gagemaker scheme works in inches."
                ),
            )
        first = Step(
            _("Workpiece"),
            "K, G, T = G − K",
            f"K = {show(piece.K, unit)}, G = {show(piece.G, unit)}, T = {show_small(piece.T, unit)}",
        )
        return Limits(
            designation=str(piece),
            kind=self.kind,
            scheme=self.scheme,
            unit=unit,
            nominal=piece.nominal,
            workpiece=Zone(piece.K, piece.G),
            go=go,
            not_go=not_go,
            reference_disks=reference_disks or {},
            setting_range=setting_range or {},
            notes=(*piece.notes, *notes),
            derivation=(first, *steps),
        )


def worked(
    subject: str, formula: str, symbols: Mapping[str, Decimal], result: Zone | Decimal, unit: Unit
) -> Step:
    """A formula whose symbols stand apart by spaces, with its figures put in."""
    figures = " ".join(show(symbols[word], unit, 0) if word in symbols else word for word in formula.split())
    if isinstance(result, Zone):
        return Step(subject, formula, f"{figures} = {show(result.min, unit)} … {show(result.max, unit)}")
    return Step(
        subject, formula, f"{figures} = {show(result, unit)}" if " " in formula else show(result, unit)
    )
