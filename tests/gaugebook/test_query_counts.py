"""A page asks the database the same number of questions however large the register is."""

from django.db import connection
from django.test.utils import CaptureQueriesContext

from calibration.alerts.run import send_alerts
from inventory.accounts.access import COMMAND_LINE
from inventory.register.movements import issue_gauge
from tests.lab import NEAR, NEW, NOT_GO, WORN, calibrate, four, master, register

MOST = {
    "/": 26,
    "/gauges/": 6,
    "/gauges/?search=25&sort=-wear": 7,
    "/gauges/{id}/": 15,
    "/gauges/{id}/calibrate/": 10,
    "/calibrations/": 4,
    "/alerts/": 17,
    "/reviews/": 5,
    "/desk/": 5,
    "/gauges/due/": 7,
    "/reports/unusable/?since=2026-01-01&until=2026-06-10": 12,
    "/labs/": 5,
    "/wear/": 8,
    "/wear/sizes/": 7,
    "/audit/": 4,
    "/api/v1/gauges/": 3,
    "/api/v1/calibrations/": 5,
    "/api/v1/alerts/": 2,
    "save": 22,
    "idle alert run": 10,
}


def test_query_counts_are_fixed(smtp, pages, api):
    master()
    watched = register("WATCHED")

    def counts(start):
        for n in range(start, start * 4):
            gauge = register(f"G-{n}", location=f"Place {n}")
            calibrate(gauge, (NEW, NEAR, WORN)[n % 3], masters=["LM-1"])
            issue_gauge(actor=COMMAND_LINE, gauge=gauge, job="J", concession="Test.")
            calibrate(watched, date=f"2026-03-{n:02}")
        send_alerts(at_once=True)
        found = {}
        for name in reversed(MOST):
            with CaptureQueriesContext(connection) as queries:
                if name == "idle alert run":
                    send_alerts()
                elif name == "save":
                    pages.post(f"/gauges/{watched.pk}/calibrate/", {"go": four(NEW), "not_go": four(NOT_GO)})
                else:
                    assert (api if "api" in name else pages).get(
                        name.format(id=watched.pk)
                    ).status_code == 200
            found[name] = len(queries)
        return found

    small, large = counts(1), counts(4)
    assert small == large
    assert {name: count for name, count in large.items() if count > MOST[name]} == {}
