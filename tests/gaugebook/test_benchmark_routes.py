"""The benchmark's addresses are tried here, so that a new route does not break it unseen."""

import pytest
from django.core.management import call_command

from calibration.alerts.run import send_alerts
from inventory.accounts import people
from tests.benchmarks import daily_life, routes
from tests.benchmarks.registers import calibrations_file, gauges_file
from tests.lab import PASSWORD


@pytest.mark.slow
def test_each_address_of_the_benchmark_answers(admin, pages, settings, tmp_path):
    settings.GAUGEBOOK_ALERT_TO = ["lab@example.com"]
    call_command("import_gauges", gauges_file(tmp_path / "gauges.csv", 100))
    call_command("import_calibrations", calibrations_file(tmp_path / "history.csv", range(100), 2))
    daily_life.before_the_alert_run(PASSWORD)
    send_alerts(at_once=True)
    daily_life.after_the_alert_run()
    token = {"Authorization": f"Token {people.create_token(actor=admin, user=admin.user, name='test')}"}
    answers = {
        visit.address: pages.get(visit.address, headers=token).status_code for visit in routes.visits()
    }
    assert {address: status for address, status in answers.items() if status not in (200, 302, 405)} == {}
