import json

import pytest
from drf_spectacular.generators import SchemaGenerator

from calibration.models import Calibration
from tests.compatibility import breaks
from tests.lab import NEW, NOT_GO, four, register, run
from tests.samples import FIXTURES

READINGS = {"gauge": "PG-1", "go": ["25.0021", "25.0019", "25.0024", "25.0022"], "not_go": four(NOT_GO)}
RELEASED = sorted(FIXTURES.glob("openapi-*.json"))


def test_limits_are_the_same_object_as_the_commands(api):
    answer = api.get("/api/v1/limits/?designation=270+0/-0.05&kind=gap&scheme=iso-r1938").json()
    assert answer == json.loads(run("limits", "270 0/-0.05", "--kind", "gap", "--json"))
    assert "no t" in api.get("/api/v1/limits/?designation=20+t6").json()["designation"][0]


def test_register_calibrate_and_read_back(api):
    made = api.post("/api/v1/gauges/", {"number": "PG-1", "designation": "25 H7", "kind": "plug"})
    answer = api.post("/api/v1/calibrations/", READINGS | {"date": "2026-03-02", "purpose": "periodic"})
    assert (made.status_code, answer.status_code, answer.json()["verdict"]) == (201, 201, "pass")
    assert [answer.json()["go"][name] for name in ("verdict", "findings", "min", "max", "range")] == [
        "pass",
        [],
        "25.0019",
        "25.0024",
        "0.0005",
    ]
    (gauge,) = api.get("/api/v1/gauges/?number=pg-1").json()["results"]
    assert (gauge["status"], gauge["due"], gauge["wear"]["used"]) == (
        "in-service",
        "2027-03-02",
        pytest.approx(1.1 / 6),
    )
    assert api.patch(f"/api/v1/gauges/{gauge['id']}/", gauge | {"maker": "M"}).json() == gauge | {
        "maker": "M"
    }
    assert api.delete(f"/api/v1/gauges/{gauge['id']}/").status_code == 405


def test_lists_are_paged(api):
    for n in range(3):
        register(f"PG-{n}")
    first = api.get("/api/v1/gauges/?search=25h7&page_size=2").json()
    second = api.get(first["next"]).json()
    assert ([g["number"] for g in first["results"] + second["results"]], second["next"]) == (
        ["PG-0", "PG-1", "PG-2"],
        None,
    )


@pytest.mark.parametrize(
    ("wrong", "field"),
    [
        ({"uncertainity": "0.001"}, "uncertainity"),
        ({"go": NEW}, "go"),
        ({"gauge": "PG-9"}, "gauge"),
        ({"go": [NEW]}, "go"),
        ({"supersedes": 10**30}, "supersedes"),
    ],
)
def test_a_refusal_names_its_field(api, wrong, field):
    register()
    response = api.post("/api/v1/calibrations/", READINGS | wrong)
    assert (response.status_code, list(response.json())) == (400, [field])


def test_a_retried_request_saves_one_record(api):
    register()
    ids = {
        api.post("/api/v1/calibrations/", READINGS, HTTP_IDEMPOTENCY_KEY="k").json()["id"]
        for _attempt in range(2)
    }
    assert len(ids) == Calibration.objects.count() == 1


def test_rate_and_size_are_limited(api, settings, clock):
    assert api.post("/api/v1/gauges/", {"notes": "x" * 2**20}).status_code == 413
    assert api.post("/api/v1/gauges/", "[" * 100_000, content_type="application/json").status_code == 400
    clock.on(minutes=1)
    settings.GAUGEBOOK_API_PER_MINUTE = 2
    answers = [api.get("/api/v1/gauges/") for _attempt in range(3)]
    assert ([answer.status_code for answer in answers], "Retry-After" in answers[-1]) == (
        [200, 200, 429],
        True,
    )


def test_the_schema_is_valid_and_its_docs_need_no_other_host(lab, client, tmp_path):
    run("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    assert b"://" not in client.get("/api/v1/docs/").content


def test_no_released_schema_is_broken():
    assert RELEASED
    for path in RELEASED:
        assert breaks(json.loads(path.read_text()), SchemaGenerator().get_schema(public=True)) == []


@pytest.mark.parametrize(
    "damage",
    [
        lambda schema: schema["paths"].pop("/api/v1/limits/"),
        lambda schema: schema["paths"]["/api/v1/gauges/"]["get"]["parameters"].pop(),
        lambda schema: schema["components"]["schemas"]["GoShape"]["properties"].pop("wear_limit"),
        lambda schema: schema["components"]["schemas"]["GoShape"]["properties"]["min"].update(type="number"),
        lambda schema: schema["components"]["schemas"]["GoShape"]["properties"]["min"].update(nullable=True),
        lambda schema: schema["components"]["schemas"]["GaugeEntryRequest"]["required"].append("maker"),
        lambda schema: schema["components"]["schemas"]["GaugeEntryRequest"]["properties"]["kind"][
            "enum"
        ].remove("gap"),
    ],
)
def test_a_breaking_change_is_noticed(damage):
    old, new = (json.loads(RELEASED[0].read_text()) for _copy in range(2))
    damage(new)
    assert breaks(old, new)
