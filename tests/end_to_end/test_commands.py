import json
import urllib.request
from pathlib import Path

import pytest

from tests.installation import LOCAL
from tests.samples import CASES


def test_limits_needs_no_database_and_reads_a_line_at_a_time(install):
    site = install()
    site.env["DATABASE_URL"] = "nonsense"
    lines = [
        json.loads(line)
        for line in site.run("limits", "-", typed="Ø25 C9\n20 t6\n\n20 g6\n").stdout.splitlines()
    ]
    assert [line.get("kind") or "error" in line for line in lines] == ["plug", True, True, "gap"]
    assert "25.117 … 25.121" in site.run("limits", "25", "C9").stdout
    assert not Path(site.env["GAUGEBOOK_DATA_DIR"]).exists()


@pytest.mark.parametrize(
    ("command", "environment", "message"),
    [
        (["limits", "600 H7"], {}, "over 500 mm"),
        (["import_gauges", "missing.csv"], {}, "missing.csv: No such file"),
        (["restore", CASES / "limits.csv"], {}, "no Gaugebook backup"),
        (["add_user", "x", "--role", "viewer"], {}, "Give a password"),
        (["send_alerts"], {"EMAIL_URL": "mail.example.com"}, "EMAIL_URL must look like"),
        (["upgrade"], {"EMAIL_URL": "smtp://localhost:25#x@127.0.0.1"}, "write # as %23"),
        (["upgrade"], {"EMAIL_URL": "smtp://localhost:25/x@127.0.0.1"}, "write # as %23"),
        (["upgrade"], {"GAUGEBOOK_MAIL_FROM": "Lab <lab>"}, "GAUGEBOOK_MAIL_FROM must look like"),
        (["upgrade"], {"GAUGEBOOK_LANGUAGE": "deutsch"}, "GAUGEBOOK_LANGUAGE must be a code"),
        (["serve"], {"GAUGEBOOK_TIME_ZONE": "Mars/Base"}, "GAUGEBOOK_TIME_ZONE"),
        (["serve"], {"GAUGEBOOK_ALERT_TO": "lab"}, "GAUGEBOOK_ALERT_TO holds “lab”"),
        (["serve"], {"DATABASE_URL": "mysql://x/y"}, "DATABASE_URL must look like"),
        (["serve"], {"GAUGEBOOK_TICK_SECONDS": "soon"}, "GAUGEBOOK_TICK_SECONDS"),
    ],
)
def test_a_refusal_is_a_plain_message(install, command, environment, message):
    site = install()
    site.env |= environment
    done = site.run(*command, check=False)
    assert (done.returncode, message in done.stderr, "Traceback" in done.stderr) == (1, True, False)


def test_a_workbook_is_imported_and_a_certificate_is_served(install):
    first, second = install(), install()
    first.run("import_gauges", CASES / "register_de.csv")
    first.run("export_gauges", "--output", first.folder / "list.xlsx")
    assert "5 added" in second.run("import_gauges", first.folder / "list.xlsx").stdout
    second.add_admin()
    second.serve()
    second.worn_gauge("PG-1")
    assert second.api("calibrations/1/certificate.pdf")[1].startswith(b"%PDF")
    assert "Choose another" in second.run("serve", "--port", second.port, check=False).stderr


def test_settings_may_stand_in_the_data_folder(install):
    site = install()
    (site.folder / "data").mkdir()
    (site.folder / "data" / "settings.env").write_text("# Our way\nGAUGEBOOK_SCHEME = shop-chart\n")
    assert json.loads(site.run("limits", "25 H7", "--json").stdout)["scheme"] == "shop-chart"


def test_one_flag_lets_other_names_for_this_machine_in(install):
    site = install()
    # Another loopback address stands in for the shop's network.
    site.url = f"http://127.0.0.2:{site.port}"
    site.serve("--host", "127.0.0.2")
    with LOCAL.open(urllib.request.Request(f"{site.url}/sign-in/", headers={"Host": "lab-pc"})) as response:
        assert response.status == 200


def test_the_demo_keeps_to_a_folder_of_its_own(install):
    site = install()
    site.env["DATABASE_URL"] = "sqlite:///real.sqlite3"
    assert "Sign in as demo, with the password" in site.serve("--demo").log.read_text()
    assert [path.relative_to(site.folder).as_posix() for path in site.folder.rglob("*.sqlite3")] == [
        "data/demo/gaugebook.sqlite3"
    ]


def test_a_german_installation_speaks_german_to_people_only(install):
    site = install()
    site.env["GAUGEBOOK_LANGUAGE"] = "de"
    site.add_admin()
    site.serve()
    with site.opener.open(f"{site.url}/sign-in/") as response:
        page = response.read().decode()
    assert '<html lang="de"' in page and "Zum Inhalt springen" in page
    assert site.api("limits/?designation=25+H7/g6&kind=plug")[1]["notes"] == [
        "Of the fit H7/g6, this gauge checks H7."
    ]
    assert "this gauge checks H7" in site.run("limits", "25 H7/g6", "--kind", "plug", "--json").stdout
