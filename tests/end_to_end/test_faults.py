"""Processes are killed and services stopped. Nothing acknowledged may be lost, and nothing doubled."""

import re
from concurrent.futures import ThreadPoolExecutor

from tests.installation import Pages, until
from tests.lab import PASSWORD

TWENTY_TECHNICIANS = f"""
from inventory.accounts import people
from inventory.accounts import policy
from inventory.accounts.access import COMMAND_LINE as actor
policy.change_preferences(actor=actor, lab_name="Test lab", lab_country="DE")
for n in range(20):
    user = people.save_user(actor=actor, username=f"tech{{n}}", role="technician", password="{PASSWORD}")
    print(people.create_token(actor=actor, user=user, name="test"))
"""


def with_celery(install, mailbox, *recipients):
    site = install("postgresql", redis=True)
    site.use_mailbox(mailbox, *recipients)
    site.add_admin()
    site.serve()
    return site


def runs_again(site):
    last = site.api("/healthz")[1]["scheduler_last_success"]
    until(lambda: site.api("/healthz")[1]["scheduler_last_success"] != last)


def quiet_gauge(site, number):
    """Its only alert is for wear: nothing sees it between being registered and being calibrated."""
    assert (
        site.api(
            "gauges/",
            {"number": number, "designation": "25 H7", "interval_uses": 9, "last_calibrated": "2026-01-01"},
        )[0]
        == 201
    )
    assert (
        site.api("calibrations/", {"gauge": number, "go": ["24.998"] * 4, "not_go": ["25.021"] * 4})[0] == 201
    )


def test_a_worker_killed_in_mid_send_repeats_that_mail_under_the_same_id(install, mailbox):
    site = with_celery(install, mailbox)
    quiet_gauge(site, "PG-1")
    mailbox.hangs = True
    worker = site.start_worker()
    site.start_beat()
    until(lambda: mailbox.messages)
    site.kill(worker)
    mailbox.hangs = False
    site.start_worker()
    until(lambda: len(mailbox.messages) == 2)
    runs_again(site)
    runs_again(site)
    assert [message["Message-ID"] for message in mailbox.messages] == [mailbox.messages[0]["Message-ID"]] * 2


def test_with_redis_and_then_smtp_down_everything_saves_and_the_mail_follows(install, mailbox):
    site = with_celery(install, mailbox)
    site.start_worker()
    site.start_beat()
    runs_again(site)
    site.kill(site.redis)
    mailbox.stop()
    quiet_gauge(site, "PG-1")
    assert (site.api("/healthz")[1]["broker"], site.api("/healthz?strict")[0]) == ("down", 503)
    site.run("add_user", "admin", "--role", "admin", typed=PASSWORD)
    pages = Pages(site, PASSWORD)
    assert "PG-2 is saved" in pages.post("/gauges/new/", number="PG-2", designation="25 H7").read().decode()
    pages.import_file(b"number,designation\nPG-3,25 H7\n")
    until(lambda: site.api("gauges/?number=PG-3")[1]["results"])
    site.start_redis()
    runs_again(site)
    mailbox.start()
    until(lambda: "PG-3" in "".join(mailbox.texts()))
    assert ["".join(mailbox.texts()).count(f"PG-{n}  25 H7") for n in (1, 2, 3)] == [1, 1, 1]


def test_two_beats_and_four_workers_tell_each_recipient_once(install, mailbox):
    recipients = [f"r{n}@example.com" for n in range(5)]
    site = with_celery(install, mailbox, *recipients)
    for start in [site.start_worker] * 4 + [site.start_beat] * 2:
        start()
    until(lambda: sum("celery@" in process.log.read_text() for process in site.processes) == 4)
    for n in range(30):
        quiet_gauge(site, f"PG-{n:02}")
        if n % 10 == 0:
            runs_again(site)
    until(lambda: all("PG-29" in "".join(mailbox.texts(to)) for to in recipients))
    runs_again(site)
    for to in recipients:
        assert sorted(re.findall(r"PG-\d\d", "".join(mailbox.texts(to)))) == [f"PG-{n:02}" for n in range(30)]
    assert len({message["Message-ID"] for message in mailbox.messages}) == len(mailbox.messages)


def test_twenty_technicians_at_once(install, database):
    site = install(database)
    site.add_admin()
    tokens = site.run("shell", "--no-imports", "--command", TWENTY_TECHNICIANS).stdout.split()
    site.serve()
    keys = [site.api("gauges/", {"number": f"PG-{n}", "designation": "25 H7"})[1]["id"] for n in range(3)]

    def work(n):
        sent = {"gauge": f"PG-{n % 3}", "go": ["25.003"] * 4, "not_go": ["25.021"] * 4}
        saved = [site.api("calibrations/", sent, token=tokens[n])[1]["id"] for _visit in range(3)]
        signed = site.api(f"calibrations/{saved[0]}/sign/", {"password": PASSWORD}, token=tokens[n])[1]
        return saved, signed["certificate"]

    with ThreadPoolExecutor(20) as pool:
        done = list(pool.map(work, range(20)))
        issued = list(
            pool.map(lambda token: site.api(f"gauges/{keys[0]}/issue/", {"job": "J"}, token=token)[0], tokens)
        )
        twins = list(
            pool.map(
                lambda _n: site.api("gauges/", {"number": "TWIN", "designation": "12 H8", "location": "New"})[
                    0
                ],
                range(20),
            )
        )
    assert sorted(key for saved, _number in done for key in saved) == [
        r["id"] for r in site.api("calibrations/")[1]["results"]
    ]
    assert sorted(number for _saved, number in done) == [f"C-{n:06}" for n in range(1, 21)]
    assert sorted(issued) == sorted(twins) == [201] + [400] * 19


def test_two_imports_of_the_same_gauges_at_once_both_succeed(install, database):
    site = install(database)
    site.run("upgrade")
    rows = [f"PG-{n},25 H7" for n in range(6000)]
    files = [site.folder / "up.csv", site.folder / "down.csv"]
    for file, ordered in zip(files, (rows, rows[::-1]), strict=True):
        file.write_text("\n".join(["number,designation", *ordered]))
    with ThreadPoolExecutor(2) as pool:
        said = sorted(done.stdout for done in pool.map(lambda file: site.run("import_gauges", file), files))
    assert sorted(re.findall(r"(\d+) added, 0 updated, (\d+) unchanged", "".join(said))) == [
        ("0", "6000"),
        ("6000", "0"),
    ]


def test_a_web_process_killed_in_mid_import_leaves_nothing_behind(install, database):
    site = install(database)
    site.add_admin()
    site.run("add_user", "admin", "--role", "admin", typed=PASSWORD)
    server = site.serve()
    pages = Pages(site, PASSWORD)
    path = pages.import_file(b"number,designation\n" + b"".join(b"PG-%d,25 H7\n" % n for n in range(40_000)))
    until(lambda: re.search(r'<progress value="[1-9]\d?"', pages.get(path)))
    site.kill(server)
    site.serve()
    until(lambda: "interrupted, and nothing was imported" in pages.get(path))
    assert site.api("gauges/")[1]["results"] == []
    assert "registered" not in {entry["action"] for entry in site.api("audit/")[1]["results"]}
