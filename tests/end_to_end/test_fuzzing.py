import pytest

from tests.installation import BIN


def test_no_request_that_the_schema_suggests_gives_a_server_error(install, database):
    if not (BIN / "schemathesis").exists():
        pytest.skip("schemathesis is not installed")
    site = install(database)
    site.env["GAUGEBOOK_API_PER_MINUTE"] = "1000000"
    site.add_admin()
    server = site.serve()
    site.worn_gauge("0", "24.996")
    site.worn_gauge("PG-1")
    done = site.run(
        *(
            "run",
            f"{site.url}/api/v1/schema/",
            "--header",
            f"Authorization: Token {site.token}",
            "--seed",
            1938,
        ),
        *("--checks", "not_a_server_error,response_schema_conformance", "--max-examples", 25),
        *("--phases", "coverage,fuzzing", "--suppress-health-check", "all", "--no-color"),
        program="schemathesis",
        check=False,
    )
    assert done.returncode == 0, done.stdout[-6000:]
    assert "Traceback" not in server.log.read_text()
