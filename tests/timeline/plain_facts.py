"""Facts with no database behind them, for `gauges.standing` alone."""

from datetime import UTC, datetime, timedelta

from gauges import due_dates
from gauges.timeline import Fact, What, in_order
from tests.timeline import model
from tests.timeline.life import FIRST_DAY, RESULTS
from tests.timeline.model import Interval

SHORT_INTERVALS = (
    *(Interval(days=4), Interval(days=9, uses=2), Interval(uses=3), Interval(days_out=2)),
    *(Interval(days=12, days_out=5), Interval(days=3, from_first_issue=True)),
)
BARE_EVENTS = ("held", "released", "lost", "found", "retired", "reinstated", "renewed", "date-stated")


def any_gauge(chance):
    """Any facts in any order, as withdrawals and late entries can leave them."""
    lab, limits = model.Lab(FIRST_DAY), ("A", "A", "B", "")
    gauge = lab.register("G", chance.choice(limits), chance.choice(SHORT_INTERVALS))
    kinds = ("record", "record", "loan", "loan", "limits-set", "interval-set", "due-set")
    for kind in chance.choices((*kinds, *chance.sample(BARE_EVENTS, 3)), k=12):
        lab.today += timedelta(chance.choice((0, 0, 1, 2, 3)))
        now, day = gauge.on(lab.today), lab.today - timedelta(chance.choice((0, 0, 1, 4)))
        if kind == "record":
            lab.file(gauge, lab.new_record(gauge, day, chance.choice(RESULTS), chance.random() < 0.5))
        elif kind == "loan":
            lab.add(gauge, "returned" if now.is_out else "issued", chance.randrange(3))
        elif kind == "limits-set":
            lab.set_limits(gauge, chance.choice(limits))
        elif kind == "interval-set":
            lab.set_interval(gauge, chance.choice(SHORT_INTERVALS))
        elif kind == "due-set":
            lab.add(gauge, kind, (day + timedelta(3), now.start and now.start.day))
        else:
            lab.add(gauge, kind, day=day)
    return gauge


def as_facts(gauge):
    start = datetime(2026, 6, 10, tzinfo=UTC)
    first = gauge.first_limits, due_dates.Interval(*gauge.first_interval)
    facts = [Fact(gauge.registered, start, What.REGISTERED, *first)]
    for fact in gauge.facts():
        details = {}
        if fact.kind in model.CALIBRATED:
            details = {"limits": fact.limits}
        elif fact.kind == "limits-set":
            details = {"limits": fact.value}
        elif fact.kind == "interval-set":
            details = {"interval": due_dates.Interval(*fact.value)}
        elif fact.kind == "due-set":
            details = {"due": fact.value[0], "after": fact.value[1]}
        elif fact.kind == "returned":
            details = {"uses": fact.value}
        what = What(f"{fact.kind}ed" if fact.kind in model.CALIBRATED else fact.kind)
        facts.append(Fact(fact.day, start + timedelta(seconds=fact.turn), what, **details))
    return in_order(facts)
