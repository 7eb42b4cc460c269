import re

from inventory.models import Gauge, User
from tests.lab import NEAR, PASSWORD, WORN, calibrate, change, lend, register, text_of


def numbers(response):
    return [gauge.number for gauge in response.context["page"].rows]


def as_shown(response):
    """A form's values as a browser would send them back."""
    form = response.context.get("form") or response.context["adminform"].form
    sent = {}
    for field in form:
        if field.value() not in (None, False):
            sent[field.html_name] = sent[field.html_initial_name] = str(field.value())
    return sent


def test_limits_are_previewed_while_typing(pages):
    assert "GO 25.117 25.121 25.110" in text_of(pages.post("/gauges/preview/", {"designation": "25 C9"}))
    assert "shaft's class" in text_of(
        pages.post("/gauges/preview/", {"designation": "24 h7", "kind": "plug"})
    )


def test_a_refused_form_keeps_what_was_typed(pages):
    response = pages.post("/gauges/new/", {"number": "PG-1", "designation": "20 t6", "maker": "Kept"})
    assert "ISO 286 has no t" in text_of(response)
    assert b'value="Kept"' in response.content


def test_an_open_form_undoes_nobody_elses_change(pages):
    gauge = register(location="Turning")
    sent = as_shown(pages.get(f"/gauges/{gauge.pk}/edit/"))
    change(gauge, location="Milling", status="quarantined")
    assert pages.post(f"/gauges/{gauge.pk}/edit/", sent | {"maker": "New"}).status_code == 302
    gauge.refresh_from_db()
    assert (gauge.maker, gauge.location.name, gauge.status) == ("New", "Milling", "quarantined")


def test_the_list_is_searched_filtered_sorted_and_paged(pages):
    for n in range(55):
        register(f"PG-{n:02}", location="Turning" if n % 2 else "Milling")
    calibrate(Gauge.objects.get(number="PG-07"), NEAR)
    calibrate(Gauge.objects.get(number="PG-54"), WORN)
    assert numbers(pages.get("/gauges/?page=2")) == [f"PG-{n}" for n in range(50, 55)]
    assert numbers(pages.get("/gauges/?search=pg-5&location=turning")) == ["PG-51", "PG-53"]
    assert numbers(pages.get("/gauges/?needs=near-limit")) == ["PG-07"]
    by_wear = [number for page in (1, 2) for number in numbers(pages.get(f"/gauges/?sort=-wear&page={page}"))]
    assert (by_wear[:3], len(set(by_wear)), len(by_wear)) == (["PG-54", "PG-07", "PG-00"], 55, 55)


def test_the_home_page_says_what_needs_attention(pages):
    assert "The register is empty" in text_of(pages.get("/"))
    calibrate(register("FAILED"), WORN)
    register("LATE", last_calibrated="2025-01-01")
    register("FINE", last_calibrated="2026-06-01")
    shown = {
        str(part["title"]): [g.number for g in part["gauges"]] for part in pages.get("/").context["sections"]
    }
    assert {title: found for title, found in shown.items() if found} == {
        "Failed or worn out": ["FAILED"],
        "Overdue": ["LATE"],
    }


def test_the_home_page_lists_a_group_with_two_causes_once_and_in_order(pages):
    register("BY-DATE", last_calibrated="2025-06-20")
    lend(register("BY-USES", last_calibrated="2026-06-01", interval_uses=100), 95)
    lend(register("BY-BOTH", last_calibrated="2025-06-15", interval_months=12, interval_uses=100), 95)
    (soon,) = [part for part in pages.get("/").context["sections"] if part["gauges"]]
    assert ([g.number for g in soon["gauges"]], soon["count"]) == (["BY-BOTH", "BY-DATE", "BY-USES"], 3)


def test_the_calculator_shows_how_each_limit_comes_about(pages):
    shown = text_of(
        pages.get(
            "/calculator/", {"designation": "270 0/-0.05", "kind": "gap", "repeats": "1,001; 1,002; 1,003"}
        )
    )
    for expected in (
        "over 250 up to 315 mm, grade 7",
        "G + y1 − α1 270 + 0.007 − 0.004 = 270.003",
        "Wear disk 270.000 270.006",
        "Rigid part Ring Snap (gap)",
        "Shop chart 269.991 … 269.995",
        "Accept 269.952 … 269.998 mm",
    ):
        assert expected in shown


def test_the_calculator_leads_to_registering_and_to_the_order_sheet(pages):
    page = pages.get("/calculator/", {"designation": "100 H7", "not_go_kind": "rod"}).content.decode()
    new, order = (
        re.search(rf'href="({path}\?[^"]+)"', page)[1].replace("&amp;", "&")
        for path in ("/gauges/new/", "/calculator/order/")
    )
    assert "NOT GO (Rod) 100.033 100.037" in text_of(pages.get(order))
    pages.post(new, as_shown(pages.get(new)) | {"number": "PG-1"})
    assert Gauge.objects.get().not_go_kind == "rod"


def test_the_admin_saves_through_the_same_functions(pages):
    add = "/admin/inventory/gauge/add/"
    assert "no t over 18" in text_of(pages.post(add, {"number": "PG-1", "designation": "20 t6"}))
    assert pages.post(add, {"number": "PG-1", "designation": "25H7", "location": "Lab"}).status_code == 302
    gauge = Gauge.objects.get()
    url = f"/admin/inventory/gauge/{gauge.pk}/change/"
    assert pages.post(url, as_shown(pages.get(url)) | {"designation": "25 H8"}).status_code == 302
    assert [(entry.actor, entry.changes["designation"]) for entry in gauge.audit.order_by("id")] == [
        ("admin", "25 H7"),
        ("admin", ["25 H7", "25 H8"]),
    ]
    assert pages.post(f"/admin/inventory/gauge/{gauge.pk}/delete/", {"post": "yes"}).status_code == 403
    assert "already a location" in text_of(pages.post("/admin/inventory/location/add/", {"name": "LAB"}))


def test_the_admin_manages_users_but_keeps_one_admin(pages, admin):
    new = {"username": "op", "role": "operator", "is_active": "on"}
    assert "too short" in text_of(pages.post("/admin/inventory/user/add/", new | {"new_password": "x"}))
    pages.post("/admin/inventory/user/add/", new | {"new_password": PASSWORD})
    assert User.objects.get(username="op").check_password(PASSWORD)
    assert "last admin" in text_of(
        pages.post(f"/admin/inventory/user/{admin.user.pk}/change/", new | {"username": "admin"})
    )


def test_the_admin_shows_calibrations_read_only(pages):
    url = f"/admin/calibration/calibration/{calibrate(register()).pk}/change/"
    assert "GO: 25.003 25.003" in text_of(pages.get(url))
    assert pages.post(url, {"verdict": "fail"}).status_code == 403


def test_the_threshold_is_a_setting_and_ties_count(pages):
    gauge = register()
    calibrate(gauge, "24.9994")
    assert (
        pages.post("/settings/", as_shown(pages.get("/settings/")) | {"near_limit_percent": "60"}).status_code
        == 302
    )
    gauge.refresh_from_db()
    assert (gauge.wear_used, gauge.wear_stage) == (0.6, "near-limit")
