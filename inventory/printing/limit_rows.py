"""Limits as rows of text, for pages, the order sheet and the certificate alike."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from gauges.lengths import show_small
from gauges.limits import Limits, Zone
from gauges.threads.rings import plug_names
from inventory.choices import KINDS
from inventory.languages.notation import figures
from inventory.printing.figures import printer


@dataclass(frozen=True)
class Row:
    name: str
    min: str
    max: str
    wear_limit: str = ""
    form: str = ""
    member: str = ""


def member_rows(limits: Limits) -> list[Row]:
    text, mixed = printer(limits), len({end.kind for end in limits.members.values()}) > 1
    rows = (
        [Row(_("Workpiece"), text(limits.workpiece.min), text(limits.workpiece.max))]
        if limits.workpiece
        else []
    )
    return rows + [
        Row(
            f"{member.label} ({KINDS[end.kind]})" if mixed else limits.label_of(member),
            text(end.zone.min),
            text(end.zone.max),
            "" if end.wear_limit is None else text(end.wear_limit),
            "" if end.form is None else figures(show_small(end.form, limits.unit)),
            member.value,
        )
        for member, end in limits.members.items()
    ]


def further_rows(limits: Limits, *, with_disks: bool = True) -> list[Row]:
    """The reference disks or check plugs, and where an adjustable gauge may be set."""
    disks = {"go": _("GO disk"), "wear": _("Wear disk"), "not_go": _("NOT GO disk")}
    settings = {"go": _("Set GO between"), "not_go": _("Set NOT GO at")}
    zones: list[tuple[str, Zone]] = [
        (disks[key], zone) for key, zone in limits.reference_disks.items() if with_disks
    ]
    zones += [(plug_names()[key], zone) for key, zone in limits.check_plugs.items() if with_disks]
    zones += [(settings[key], zone) for key, zone in limits.setting_range.items()]
    text = printer(limits, [size for _name, zone in zones for size in (zone.min, zone.max)])
    return [Row(name, text(zone.min), text(zone.max)) for name, zone in zones]


def ends_in_words(limits: Limits) -> list[str]:
    return [
        f"{row.name} {row.min} … {row.max}"
        + (_(", worn out at {size}").format(size=row.wear_limit) if row.wear_limit else "")
        for row in member_rows(limits)
        if row.member
    ]
