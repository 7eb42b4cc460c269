"""Addresses for every route of the URL table, in a register that `daily_life` has filled.

A route that nothing here mentions is visited as it stands. One with an argument that has no example fails.
"""

import re
from datetime import timedelta
from typing import NamedTuple

from django.apps import apps
from django.urls import URLResolver, get_resolver
from django.utils import timezone

from calibration.models import Alert, Attachment, Certificate, ImpactReview, Mail, Subscription
from inventory.models import (
    AuditEntry,
    Dispatch,
    Event,
    Gauge,
    GaugeFile,
    ImportJob,
    Location,
    Movement,
    Plan,
    User,
)

PAGE, SEARCH, WHOLE = "page", "search", "whole register"
LEFT_OUT = {
    r"setup/.*|reset/<.*": "opens only with a one-time token",
    r"imports/.*/rejects\.csv|settings/logo/": "a stored file",
    r"admin/.*/delete/|admin/.*/(apitoken|calibration)/add/": "refused to everyone",
    r"admin/(autocomplete/|r/.*|<url>|\w+/\w+/<object_id>/)": "Django's own plumbing",
}
_ARGUMENT = re.compile(r"\(\?P<(\w+)>[^)]*\)|<(?:\w+:)?(\w+)>")


class Visit(NamedTuple):
    route: str
    address: str
    kind: str


def table(resolver=None, prefix=""):
    """Each route, with its arguments as `<name>`, and its entry."""
    for entry in (resolver or get_resolver()).url_patterns:
        route = prefix + _ARGUMENT.sub(lambda m: f"<{m[1] or m[2]}>", str(entry.pattern)).strip("^$")
        if isinstance(entry, URLResolver):
            yield from table(entry, route)
        else:
            yield route, entry


def _examples():
    """The id for `<pk>`: by the route, or else by the word before it."""
    models = {
        "alerts": Alert,
        "attachments": Attachment,
        "audit": AuditEntry,
        "dispatches": Dispatch,
        "events": Event,
        "files": GaugeFile,
        "imports": ImportJob,
        "locations": Location,
        "mails": Mail,
        "movements": Movement,
        "people": User,
        "plans": Plan,
        "reviews": ImpactReview,
        "subscriptions": Subscription,
    }
    pins = Gauge.objects.get(number="SIM-PINS")
    return {word: model.objects.earliest("pk").pk for word, model in models.items()} | {
        "gauges": Gauge.objects.get(number="SIM-000050").pk,
        "calibrations": Certificate.objects.get().calibration_id,
        "tokens": 1,
        "gauges/<pk>/member/": pins.pk,
        "calibrations/<pk>/sign/": pins.calibrations.get().pk,
    }


def _filled(route, examples):
    def value(found):
        *_rest, app, word, _empty = ["", "", *route[: found.start()].split("/")]
        if found[2] == "pk":
            return str(examples.get(route) or examples[word])
        if found[2] == "object_id":
            return str(apps.get_model(app, word).objects.earliest("pk").pk)
        return {"form": "csv", "subject": "gauges", "app_label": "inventory", "other": "1"}[found[2]]

    return "/" + _ARGUMENT.sub(value, route)


def _queries(examples):
    """By route: its queries of each kind. The empty one is the bare address."""
    today = timezone.localdate()
    year = f"since={today - timedelta(365)}&until={today}"
    ticked = "ids=" + ",".join(map(str, Gauge.objects.order_by("pk").values_list("pk", flat=True)[:20]))
    record, gauge = f"ids={examples['calibrations']}", "gauge=SIM-000050"
    words = ["search=SIM-000077", "search=25+H7", "search=maker", "search=nowhere"]
    batches = ("move", "hold", "send", "ordered", "interval", "plan", "retire", "damaged")
    return {
        "g/": {PAGE: ["n=SIM-000050"]},
        "gauges/": {
            PAGE: [
                "",
                *(f"sort={sort}" for sort in ("due", "-wear", "size", "location", "wear-out")),
                *("status=quarantined", "location=Cell+4", "kind=gap&use=workshop", "kind=rod"),
                *("needs=near-limit", "needs=overdue&sort=due", "needs=out", "usable=false"),
                "attention=due-soon&sort=due",
            ],
            SEARCH: [*words, "part=4410-B"],
        },
        **{f"gauges/{name}/": {PAGE: [ticked]} for name in batches},
        "gauges/labels.pdf": {PAGE: [ticked]},
        "gauges/due/": {WHOLE: [""]},
        "gauges/export.<form>": {WHOLE: [""]},
        "calibrate/tray/": {PAGE: [ticked]},
        "calibrations/": {
            PAGE: ["", gauge, "verdict=fail", "unsigned=true", "awaiting=1"],
            SEARCH: ["certificate=nowhere"],
        },
        **{f"calibrations/{name}": {PAGE: [record]} for name in ("sign/", "signed/", "certificates.pdf")},
        "calibrations/export.<form>": {PAGE: [gauge], WHOLE: [""]},
        "calculator/": {PAGE: ["designation=25+H7"]},
        "calculator/order/": {PAGE: ["designation=25+H7"]},
        "desk/": {PAGE: ["", gauge]},
        "alerts/": {PAGE: ["", "closed=1"]},
        "audit/": {PAGE: ["", "about=SIM-000050", "action=held"], SEARCH: ["who=nobody"]},
        "reports/unusable/": {PAGE: [""], WHOLE: [year]},
        "reports/punctuality/": {PAGE: [""], WHOLE: [year]},
        "wear/plan.<form>": {WHOLE: [""]},
        # Past the last page, it has gone through every size, as it must where few are urgent.
        "wear/sizes/": {PAGE: ["", "page=9999"], SEARCH: words[1:]},
        "api/v1/limits/": {PAGE: ["designation=25+H7"]},
        "api/v1/gauges/": {PAGE: ["", "ordering=number", "usable=false"], SEARCH: words[:1]},
        "api/v1/calibrations/": {PAGE: ["", gauge]},
        "api/v1/alerts/": {PAGE: ["", "open=true"]},
        "api/v1/reports/punctuality/": {WHOLE: [year]},
    }


def visits():
    examples, found = _examples(), []
    queries, routes = _queries(examples), dict(table())
    assert queries.keys() <= routes.keys(), queries.keys() - routes.keys()
    for route, entry in routes.items():
        if "get" not in getattr(entry.callback, "actions", ["get"]):
            continue
        if any(re.fullmatch(pattern, route) for pattern in LEFT_OUT):
            continue
        path = _filled(route, examples)
        for kind, asked in queries.get(route, {PAGE: [""]}).items():
            found += [Visit(route, f"{path}?{query}".rstrip("?"), kind) for query in asked]
    return found
