"""A pin, a single end or a master, whose designation gives its own tolerance. It has no wear allowance."""

from gauges import gagemaker_classes
from gauges.kinds import Family, Sides
from gauges.lengths import show, show_small
from gauges.limits import Limits, MemberLimits, Step, Zone
from gauges.schemes._order import Order, worked
from gauges.words import _, gettext_noop

NAME = "one-size"
TITLE = gettext_noop("The gauge's own size and tolerance")
FAMILIES = (Family.ONE_SIZE,)

_FORMULAS = {"plus": "N … N + c", "minus": "N − c … N", "master": "N ± c/2"}


def limits(order: Order) -> Limits:
    single, kind, is_go = order.one_size, order.kind, order.spec.sides is Sides.GO
    assert single
    unit, form = single.unit, None
    if single.typed:
        zone = Zone(single.typed.K, single.typed.G)
        figures = f"{show(zone.min, unit)} … {show(zone.max, unit)}"
        steps = [Step(_("Size"), _("as typed"), figures)]
    else:
        c = gagemaker_classes.tolerance(single.size, single.gauge_class)
        lies = single.lies or ("plus" if is_go != kind.inside else "minus")
        zone, form = single.zone(c, lies), c / 2
        steps = [
            Step(
                _("Table row"),
                _("class {name}").format(name=single.gauge_class),
                f"c = {show_small(c, unit)}",
            ),
            worked(_("Size"), _FORMULAS[lies], {"N": single.size, "c": c, "c/2": form}, zone, unit),
            Step(_("Form tolerance"), "c/2", show_small(form, unit)),
        ]
    worn = zone.max if kind.inside else zone.min
    return Limits(
        designation=str(single),
        kind=kind,
        scheme=order.scheme,
        unit=unit,
        nominal=single.size,
        workpiece=None,
        go=MemberLimits(kind, zone, form, worn) if is_go else None,
        not_go=None if is_go else MemberLimits(kind, zone, form),
        derivation=tuple(steps),
    )
