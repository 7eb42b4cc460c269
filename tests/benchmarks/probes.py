"""Measurements that run inside an installation's own process."""

import json
import resource
import statistics
import time
from datetime import timedelta
from pathlib import Path

from django.apps import apps
from django.db import connection, transaction
from django.utils import timezone
from rest_framework import serializers, viewsets
from rest_framework.test import APIRequestFactory

from calibration.alerts.run import send_alerts
from calibration.api.views import Gauges
from calibration.spreadsheets.calibrations_out import calibration_rows
from calibration.wear.refresh import refresh_forecasts
from inventory.accounts.access import COMMAND_LINE
from inventory.api.serializers import GaugeShape
from inventory.database import guards
from inventory.models import Gauge
from inventory.models.gauge import usable_on
from inventory.spreadsheets import writing
from inventory.spreadsheets.gauges_out import gauge_rows
from inventory.spreadsheets.importing import Options, importer_for, run_import
from tests.benchmarks import daily_life, routes

MODELS = {"gauges": "inventory.Gauge", "calibrations": "calibration.Calibration"}


def report(name, *arguments):
    figures = globals()[name](*arguments)
    print(json.dumps(figures | {"megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024}))


def timed(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def import_file(subject, path):
    def work():
        importer = importer_for(subject)(COMMAND_LINE, "simulated")
        done = run_import(importer, importer.read(Path(path)), Options())
        assert done.written, done.problems[:3]

    return {"seconds": timed(work)}


def bulk_create(subject):
    """The rows that the import made, into their emptied table. Building the instances is not timed."""
    model = apps.get_model(MODELS[subject])
    rows = list(model.objects.order_by("pk"))
    guards.lift()
    with connection.constraint_checks_disabled(), connection.cursor() as cursor:
        table = model._meta.db_table
        cursor.execute(
            f"TRUNCATE {table} CASCADE" if connection.vendor == "postgresql" else f"DELETE FROM {table}"
        )
    return {"seconds": timed(transaction.atomic(lambda: model.objects.bulk_create(rows, 2000)))}


def copy(subject):
    """PostgreSQL's own COPY of the rows that the import made, into a twin of their table.

    The twin has the same indexes and checks, but no foreign keys.
    """
    table = apps.get_model(MODELS[subject])._meta.db_table
    with connection.cursor() as cursor:
        with cursor.cursor.copy(f"COPY {table} TO STDOUT") as rows:
            text = b"".join(rows)
        seconds = []
        for _run in range(3):
            cursor.execute(f"CREATE TABLE twin (LIKE {table} INCLUDING ALL)")
            start = time.perf_counter()
            with cursor.cursor.copy("COPY twin FROM STDIN") as rows:
                rows.write(text)
            seconds.append(time.perf_counter() - start)
            cursor.execute("DROP TABLE twin")
    return {"seconds": statistics.median(seconds)}


def export(subject, path):
    rows = gauge_rows if subject == "gauges" else calibration_rows
    return {
        "seconds": timed(
            lambda: writing.write_file(
                rows(apps.get_model(MODELS[subject]).objects.order_by("pk")), Path(path)
            )
        )
    }


def _vacuum():
    """As autovacuum would soon do."""
    if connection.vendor == "postgresql":
        connection.cursor().execute("VACUUM ANALYZE")


def live(password):
    _vacuum()
    daily_life.before_the_alert_run(password)
    return {}


def first_alert_run():
    _vacuum()
    return {"seconds": timed(lambda: send_alerts(at_once=True))}


def refit():
    return {"seconds": timed(lambda: refresh_forecasts(at_once=True))}


def settle():
    daily_life.after_the_alert_run()
    _vacuum()
    return {}


def addresses():
    return {"visits": routes.visits()}


def usable_gauges(count):
    at_hand = Gauge.objects.filter(usable_on(timezone.localdate() + timedelta(1)), out_since=None)
    found = at_hand.filter(number__startswith="SIM-0").order_by("pk").values_list("pk", flat=True)
    return {"keys": list(found[: int(count)])}


def idle_alert_run():
    send_alerts(at_once=True)
    return {"seconds": statistics.median(timed(send_alerts) for _run in range(200))}


def api_list(token):
    """Beside a stock ModelViewSet with the same stored columns and paging."""
    stored = {field.name for field in Gauge._meta.fields}

    class StockSerializer(serializers.ModelSerializer):
        class Meta:
            model = Gauge
            fields = [name for name in GaugeShape.Meta.fields if name in stored]

    class Stock(viewsets.ModelViewSet):
        queryset, serializer_class, roles = Gauge.objects.all(), StockSerializer, Gauges.roles

    views, seconds = (
        {"ours": Gauges.as_view({"get": "list"}), "stock": Stock.as_view({"get": "list"})},
        {"ours": [], "stock": []},
    )

    def get(view):
        response = view(
            APIRequestFactory().get("/", HTTP_AUTHORIZATION=f"Token {token}", HTTP_HOST="localhost")
        ).render()
        assert len(response.data["results"]) == 100

    for _run in range(200):
        for name, view in views.items():
            seconds[name].append(timed(lambda view=view: get(view)))
    return {name: statistics.median(times) for name, times in seconds.items()}
