"""Each role against each route. A new route fails here until it declares a rule and is entered below."""

import re

import pytest
from django.test import Client
from django.urls import URLResolver, get_resolver
from rest_framework.test import APIClient

from gaugebook.middleware import rule_for
from inventory.accounts.access import actor_for
from tests.lab import user

ROLES = ["nobody", "viewer", "operator", "technician", "admin"]
# The least role for each route; "read/write" where the two differ.
LEAST = {
    "nobody": "healthz setup sign-in sign-out reset new-password schema api-docs",
    "viewer": """home find gauges gauge gauge-preview gauges-export labels gauge-audit gauge-size
        calculator order-sheet import-template audit calibrations calibrations-export calibration
        certificate-pdf certificate-xml attachment reviews alerts mails mail subscriptions unsubscribe
        plan plan-export sizes dispute account change-password revoke-token api-limits api-certificate-pdf
        api-certificate-xml api-attachment api-calibrations-detail api-alerts-list api-alerts-detail
        api-reviews-list api-reviews-detail api-movements-list api-movements-detail api-locations-list
        api-locations-detail api-audit-list api-audit-detail gauge-timeline api-gauges-standing
        api-gauges-events test-plans test-plan due-list dispatches dispatch gauge-history report-unusable
        report-punctuality signed certificates api-punctuality api-dispatches-detail""",
    "operator": """desk acknowledge api-gauges-issue api-gauges-take-back api-alerts-acknowledge desk-issue
        desk-return batch-damaged api-gauges-damaged""",
    "technician": """calibrate gauge-calibrate gauge-verdict gauge-renew calibration-correct
        calibration-void calibration-sign calibration-attach api-gauges-renew api-calibrations-void
        api-calibrations-sign api-calibrations-attach api-reviews-close calibration-undo
        calibration-accept event-withdraw api-calibrations-undo api-calibrations-accept
        api-gauges-withdraw gauge-member api-gauges-change-member tray book-back sign-many batch-move
        batch-hold batch-send batch-ordered gauge-add-file api-gauges-hold api-gauges-move api-gauges-ordered
        api-dispatches-back""",
    "viewer/technician": "review backtest api-calibrations-list gauge-file api-dispatches-list",
    "viewer/admin": "upgrade-notes api-gauges-list api-gauges-detail api-plans-list api-plans-detail",
    "admin": """gauge-new gauge-edit gauge-status gauge-extend gauge-interval gauge-swap imports import
        import-rejects settings api-gauges-extend test-plan-new test-plan-edit test-plan-delete
        gauges-convert gauges-lacking batch-interval batch-plan batch-retire test-mail logo people person
        locations location""",
}
LEAST_FOR = {name: rule.split("/") for rule, names in LEAST.items() for name in names.split()}


def routes(resolver=None, prefix="", namespace=""):
    for entry in (resolver or get_resolver()).url_patterns:
        if isinstance(entry, URLResolver):
            yield from routes(entry, prefix + str(entry.pattern), entry.namespace or namespace)
        else:
            yield prefix + str(entry.pattern), entry, namespace


def address(pattern):
    pattern = re.sub(r"<uuid:\w+>", "00000000-0000-0000-0000-000000000000", pattern)
    return "/" + re.sub(r"[$^]", "", re.sub(r"\(\?P<\w+>[^)]*\)|<[\w:]+>", "999", pattern))


def test_every_route_declares_an_access_rule():
    assert [
        pattern for pattern, entry, namespace in routes() if rule_for(entry.callback, namespace) is None
    ] == []
    assert rule_for(lambda request: None, "") is None
    assert {entry.name for _pattern, entry, namespace in routes() if not namespace} == set(LEAST_FOR)


@pytest.mark.parametrize("role", ROLES)
def test_each_role_against_each_route(role, browser_of, api_of):
    actor = None if role == "nobody" else actor_for(user("someone", role))
    pages, api = (browser_of(actor), api_of(actor)) if actor else (Client(), APIClient())
    wrong = []
    for pattern, entry, namespace in routes():
        if entry.name in ("sign-out", "logout"):
            continue
        least, is_api = ["admin"] if namespace else LEAST_FOR[entry.name], hasattr(entry.callback, "cls")
        for method in getattr(entry.callback, "actions", ["get"]).copy() if is_api else ["get", "post"]:
            response = getattr(api if is_api else pages, method)(address(pattern))
            barred = response.status_code in (401, 403) or response.get("Location", "").startswith(
                "/sign-in/?next="
            )
            allowed = ROLES.index(role) >= ROLES.index(least[0 if method in ("get", "head") else -1])
            # The admin bars even admins from deleting, and from changing calibrations.
            if barred == allowed and not (namespace and allowed):
                wrong.append((method, pattern, response.status_code))
    assert wrong == []
