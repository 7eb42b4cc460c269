from datetime import date

import pytest

from calibration.models import Alert
from calibration.records.sets import change_member
from gauges.refusal import Refusal
from inventory.accounts.access import COMMAND_LINE
from inventory.models import Plan
from inventory.plans.changing import delete_plan, save_plan
from inventory.timeline.loading import standing_of
from tests.files import exported
from tests.lab import calibrate, change, master, open_reviews, reasons, register, text_of, the

POINTS = [
    {"label": "5.1", "nominal": "5.1", "lower": "5.096", "upper": "5.104"},
    {"label": "25", "nominal": "25", "lower": "24.996", "upper": "25.004"},
    {"label": "Force", "lower": "5", "unit": "N"},
    {"label": "Faces clean"},
]
GOOD = ["5.101", "25", "7", "yes"]
PINS = [{"nominal": f"3.0{n}", "lower": f"3.0{n}", "upper": f"3.0{n}5"} for n in range(3)]


def plan(points=POINTS, name="Micrometer", **more):
    return save_plan(actor=COMMAND_LINE, name=name, unit="mm", points=points, **more)


def measure(item, points, date="", **more):
    return calibrate(item, None, date, not_go=None, points=points, **more)


@pytest.fixture
def item(lab):
    return register("MIC-1", "", kind="other", plan=plan().name)


@pytest.fixture
def pins(lab):
    return register("SET-1", "", kind="other", plan=plan(PINS, "Pins", is_set=True).name)


@pytest.mark.parametrize(
    ("points", "verdict"),
    [
        (["5.096", "25,004 mm", "5", "Y"], "pass"),
        (["5.0959999", "25", "7", "yes"], "fail"),
        (["5.1", "25.0041", "7", "yes"], "fail"),
        (["5.1", "25", "4.9", "yes"], "fail"),
        (["5.1", "25", "7", "no"], "fail"),
    ],
)
def test_every_point_is_judged_exactly(item, points, verdict):
    assert (measure(item, points).verdict, reasons("MIC-1")) == (
        verdict,
        "" if verdict == "pass" else "failed",
    )


@pytest.mark.parametrize(
    ("points", "more", "message"),
    [
        (GOOD[:3], {}, "The plan has 4 points, and 3 readings"),
        (["5.1", "", "7", "yes"], {}, "1 of 4 points have no reading: 25"),
        (["5.1", "1 in", "7", "yes"], {}, r"Point 2 \(25\): “1 in” is not in mm"),
        (["5.1", "25", "7", "1"], {}, "neither yes nor no"),
        (["removed", "25", "7", "yes"], {}, "Only a piece of a set"),
        (None, {"verdict": "pass"}, "Give a reading for each point"),
        (GOOD, {"verdict": "pass"}, "follows from the readings"),
        (GOOD, {"uncertainty": "1.5"}, "Give it in mm"),
        (GOOD, {"decision_rule": "guard-band"}, "needs the expanded uncertainty"),
    ],
)
def test_what_is_refused(item, points, more, message):
    with pytest.raises(Refusal, match=message):
        measure(item, points, **more)


def test_the_api_from_plan_to_record(api):
    assert (
        api.post("/api/v1/plans/", {"name": "M", "unit": "mm", "points": POINTS}, format="json").status_code
        == 201
    )
    assert (
        api.post("/api/v1/gauges/", {"number": "A", "kind": "other", "plan": "m"}, format="json").json()[
            "plan"
        ]
        == "M"
    )
    sent = {
        "gauge": "A",
        "points": ["5.106", *GOOD[1:]],
        "points_left": ["5.1", "", "", ""],
        "uncertainty": "0.001",
    }
    record = api.post("/api/v1/calibrations/", sent, format="json").json()
    assert (record["found_verdict"], record["verdict"], record["uncertainty"]) == ("fail", "pass", "0.001")
    assert record["points"][0] == {"label": "5.1", "reading": "5.106", "error": "0.006", "verdict": "fail"}
    assert (record["points_left"][1]["reading"], record["plan"]["name"]) == (None, "M")
    assert [review.pk for review in open_reviews()] == [record["id"]]
    assert Alert.objects.get(kind="failed").facts["remarks"] == [
        "5.1: 5.106 is 0.002 mm above the upper limit 5.104."
    ]


def test_a_decision_rule_applies_to_the_points_in_the_plans_unit(item):
    record = measure(item, ["5.1035", "25", "5", "yes"], uncertainty="0.001", decision_rule="non-binary")
    assert record.results["points"]["each"] == ["conditional-pass", "pass", "pass", "pass"]


def test_an_outside_lab_may_give_a_verdict_or_some_points(item):
    assert measure(item, None, outside_lab="L", verdict="pass").verdict == "pass"
    assert measure(item, ["5.2", "", "", ""], outside_lab="L", verdict="pass").verdict == "fail"


def test_a_limit_gauge_with_a_plan_needs_both_and_fails_on_either(lab):
    gauge = register(plan=plan([{"label": "Edges sound"}], "Look").name)
    with pytest.raises(Refusal, match="Give a reading for each point"):
        calibrate(gauge)
    assert calibrate(gauge, points=["yes"]).verdict == "pass"
    assert [calibrate(gauge, points=["no"])] == open_reviews()


def test_a_record_keeps_its_plan_and_a_tighter_one_holds_only_what_it_would_fail(item):
    other = register("MIC-2", "", kind="other", plan="Micrometer")
    record, _fine = measure(item, ["5.103", *GOOD[1:]]), measure(other, GOOD)
    plan([POINTS[3], POINTS[0] | {"upper": "5.102"}], plan=item.plan)
    assert (reasons("MIC-1"), reasons("MIC-2"), len(record.plan.points)) == ("held", "", 4)
    assert calibrate(item, None, not_go=None, supersedes=record, remarks="x").verdict == "pass"
    assert reasons("MIC-1") == "held"
    plan(plan=Plan.objects.get())
    assert reasons("MIC-1") == ""


def test_a_form_that_was_open_while_its_plan_changed_saves_nothing(item, pages):
    sent = {"points": GOOD, "plan_version": item.plan.version_id}
    plan(POINTS[::-1], plan=item.plan)
    page = pages.post(f"/gauges/{item.pk}/calibrate/", sent)
    assert "The test plan was changed meanwhile" in text_of(page)
    assert [typed.value for typed in page.context["points"]] == GOOD[::-1]
    assert not item.calibrations.exists()


def test_the_live_verdict_and_the_items_chart(item, pages):
    live = text_of(pages.post(f"/gauges/{item.pk}/verdict/", {"points": ["5.101", "", "", ""]}))
    assert "3 of 4 points have no reading" in live
    assert text_of(pages.post(f"/gauges/{item.pk}/verdict/", {"points": ["5.11", "", "", ""]})).startswith(
        "Fail"
    )
    measure(item, GOOD, "2025-06-01")
    measure(item, ["5.103", *GOOD[1:]])
    assert "5.1 over time. 2025-06-01: 5.101; 2026-06-10: 5.103" in pages.get(item.get_absolute_url()).text


def test_a_failed_member_is_replaced_without_moving_the_due_date(pins, pages):
    measure(pins, ["3.001", "3.009", "3.019"], "2026-05-04")
    change_member(actor=COMMAND_LINE, gauge=pins, member="3.02 mm", reading="removed", reason="Worn.")
    assert reasons("SET-1") == "failed"
    sent = {"member": "3.01 mm", "how": "replaced", "reading": "3.012", "reason": "A new pin."}
    assert pages.post(f"/gauges/{pins.pk}/member/", sent).status_code == 302
    assert (reasons("SET-1"), the("SET-1").due, len(open_reviews())) == ("", date(2027, 5, 4), 1)
    assert not standing_of(pins, date(2026, 6, 9)).usable
    assert [typed.value for typed in pages.get(f"/gauges/{pins.pk}/calibrate/").context["points"]] == [
        "",
        "",
        "removed",
    ]


def test_replacing_a_member_ends_no_hold_and_no_stated_failure(pins):
    measure(pins, ["3.001", "3.009", "3.021"], "2026-05-04")
    change(pins, status="quarantined")
    change_member(actor=COMMAND_LINE, gauge=pins, member="3.01 mm", reading="3.012", reason="New.")
    assert reasons("SET-1") == "held"
    measure(pins, None, outside_lab="L", verdict="fail")
    change_member(actor=COMMAND_LINE, gauge=pins, member="3.01 mm", reading="removed", reason="Bent.")
    assert "failed" in reasons("SET-1")


def test_reference_only_is_never_due_and_no_master(lab):
    rule = master("RULE", "2020-01-15", reference_only=True)
    assert (rule.due, reasons("RULE")) == (None, "")
    with pytest.raises(Refusal, match="for reference only"):
        calibrate(register(), masters=["RULE"])
    change(rule, reference_only=False)
    assert reasons("RULE") == "overdue"


def test_plans_and_points_move_by_their_exports(files):
    def state():
        records = the("MIC-1").calibrations.order_by("date")
        return the("MIC-1").plan.version_id, [(r.plan, r.results, r.uncertainty, r.verdict) for r in records]

    with files.elsewhere():
        item = register("MIC-1", "", kind="other")
        measure(item, None, "2025-01-10", verdict="pass", uncertainty="0.002")
        change(item, plan=plan().name)
        measure(item, ["5.2", *GOOD[1:]], "2026-01-10", points_left=["5.1", "", "", ""], uncertainty="0.001")
        plan(POINTS[:2], plan=the("MIC-1").plan)
        before = state()
    assert state() == before
    assert " 0 added" in files.take(exported("calibrations"), "calibrations")


def test_a_shops_file_may_have_a_column_for_each_point(item, files):
    row = {"gauge": "MIC-1", "date": "2026-03-02"} | {f"point_{n}": text for n, text in enumerate(GOOD, 1)}
    assert "1 added" in files.take([row], "calibrations")
    assert "1 unchanged" in files.take([row], "calibrations")
    assert "1 added" in files.take([row], "calibrations", point_1="5.2")
    assert reasons("MIC-1") == "failed"


def test_the_editor_builds_saves_and_deletes_a_plan(pages):
    built = pages.get(
        "/plans/new/", {"shape": "range", "first": "0", "last": "150", "count": "4", "tolerance": "±0.03"}
    )
    rows = built.context["rows"]
    assert [(row["nominal"], row["lower"]) for row in rows[:2]] == [("0", "-0.03"), ("50", "49.97")]
    sent = {f"point_{name}": [row.get(name) or "" for row in rows] for name in rows[0]}
    pages.post("/plans/new/", sent | {"name": "Caliper", "unit": "mm"})
    saved = Plan.objects.get()
    assert len(saved.version.value.points) == 4
    assert "already a plan named" in text_of(
        pages.post("/plans/new/", sent | {"name": "caliper", "unit": "mm"})
    )
    item = register("C", "", kind="other", plan="Caliper")
    with pytest.raises(Refusal, match="C still has this plan"):
        delete_plan(actor=COMMAND_LINE, plan=saved)
    record = measure(item, ["0", "50", "100", "150"])
    change(item, plan="")
    pages.post(f"/plans/{saved.pk}/delete/")
    assert (Plan.objects.count(), "Caliper" in text_of(pages.get(record.get_absolute_url()))) == (0, True)


def test_a_hold_outlasts_a_new_label_and_an_unrelated_plan(item):
    measure(item, ["5.103", *GOOD[1:]])
    plan([POINTS[0] | {"upper": "5.102", "label": "Renamed"}, *POINTS[1:]], plan=item.plan)
    assert reasons("MIC-1") == "held"
    change(item, plan=plan([{"label": "Torque", "upper": "9"}], "Wrench").name)
    assert reasons("MIC-1") == "held"


def test_a_set_that_gains_a_member_is_held_until_that_is_measured(pins, clock):
    measure(pins, ["3.001", "3.011", "3.021"], "2026-05-04")
    plan([*PINS, {"nominal": "4", "lower": "4", "upper": "4.005"}], "Pins", is_set=True, plan=pins.plan)
    clock.on(days=5)
    change_member(actor=COMMAND_LINE, gauge=pins, member="3.01 mm", reading="3.012", reason="Other.")
    with pytest.raises(Refusal, match="does not pass"):
        change_member(actor=COMMAND_LINE, gauge=pins, member="4 mm", reading="3.9", reason="New.")
    assert reasons("SET-1") == "held"
    record = change_member(actor=COMMAND_LINE, gauge=pins, member="4 mm", reading="4.001", reason="New.")
    assert (reasons("SET-1"), record.inputs["remarks"].splitlines()[-1]) == (
        "",
        "4 mm is new since 2026-06-15: New.",
    )
    assert [standing_of(pins, date(2026, 6, day)).usable for day in (9, 12)] == [True, False]


def test_a_separator_that_may_set_thousands_apart_is_not_guessed(lab):
    with pytest.raises(Refusal, match="could be 10 or 10000"):
        plan([{"label": "Leak", "upper": "10,000", "unit": "psi"}])
    item = register(
        "P", "", kind="other", plan=plan([{"label": "Leak", "upper": "2000", "unit": "psi"}]).name
    )
    with pytest.raises(Refusal, match=r"could be 2\.5 or 2500"):
        measure(item, ["2,500"])


def test_a_point_with_no_nominal_value_is_known_again_under_a_new_label(item):
    measure(item, GOOD)
    plan([*POINTS[:2], {"label": "Ratchet", "lower": "8", "unit": "N"}], plan=item.plan)
    assert reasons("MIC-1") == "held"
