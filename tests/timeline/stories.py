"""Drawing random lives, running them, and shortening one that fails."""

from tests.timeline.life import AGO, DATES, INTERVALS, RESULTS, SIZES, STATUSES, Step, step


def draw_cells(chance, has_limits):
    cells = {
        "status": chance.choice(STATUSES),
        "last_calibrated": chance.choice(AGO),
        "due": chance.choice((3, -4, -17, -33, -380, -3650)),
        "interval_months": chance.choice((1, 12, 24)),
    }
    if has_limits:
        cells |= {"go_renewed": chance.choice(AGO), "designation": chance.choice(list(SIZES))}
    return {name: cells[name] for name in chance.sample(list(cells), chance.choice((1, 1, 2, 3)))}


def draw(name, chance, numbers, of=None):
    """Any values for a step."""
    choice, of = chance.choice, of or chance.choice(["G", *numbers])
    nth = choice((0, 0, 0, 1, 1, 2, 3))

    def sometimes(share=0.3):
        return chance.random() < share

    result = {"result": choice(RESULTS), "ago": choice(AGO), "readings": sometimes(0.7)}
    masters = "".join(
        number for number in numbers if number != of and sometimes(0.1 if number == "G" else 0.6)
    )
    cells = draw_cells(chance, of == "G")
    edits = {"nth": nth, "alone": sometimes(), **(cells if sometimes(0.6) else {})}
    of_nothing = {
        "wait": {"days": choice((1, 1, 2, 3, 8, 11, 32))},
        "policy": {"second_person": sometimes(0.7)},
        "alert_run": {},
        "export": {},
        "old_history": {"nth": nth},
        "move": {"policy_first": sometimes(0.5)},
    }
    of_a_gauge = {
        "calibrate": result | {"masters": masters},
        "correct": {
            "nth": nth,
            "result": choice((None, *RESULTS)),
            "ago": choice(AGO) if sometimes(0.4) else None,
            "anew": sometimes(0.15),
        },
        "void": {"nth": nth, "with_failure": sometimes()},
        **{name: {"nth": nth} for name in ("undo", "approve", "accept", "withdraw")},
        "status": {"to": choice((*STATUSES, "in-service", "in-service", "quarantined"))},
        "limits": {"to": choice(("25 H7", *SIZES))},
        "interval": {"to": choice(INTERVALS)},
        "state": {"ago": choice(AGO)},
        "renew": {"ago": choice(AGO), "end": choice(("go", "go", "not_go"))},
        "extend": {"days": choice((1, 5, 20, 30, 31))},
        "issue": {"concession": sometimes(0.5)},
        "take_back": {"uses": choice((0, 1, 49, 50, 99))},
        "shop_file": cells,
        "history_file": result,
        "old_export": edits,
        "cut_export": edits,
    }
    return Step(name, of_nothing[name]) if name in of_nothing else step(name, of=of, **of_a_gauge[name])


# A life keeps to a few subjects, so that their steps meet often. A name that is repeated is drawn more often.
ALWAYS = ("calibrate", "calibrate", "calibrate", "wait", "wait", "void", "withdraw", "alert_run")
SUBJECTS = {
    "corrections": ("correct", "correct", "correct", "undo", "undo", "void"),
    "approval": ("policy", "approve", "approve", "approve", "correct"),
    "status": ("status", "status", "status", "status", "renew"),
    "limits": ("limits", "limits", "renew", "state"),
    "calendar": ("interval", "state", "state", "extend", "extend", "wait"),
    "use": ("issue", "issue", "take_back", "take_back", "take_back", "interval"),
    "masters": ("calibrate", "accept", "accept", "accept", "status", "state"),
    "files": ("shop_file", "shop_file", "shop_file", "history_file", "history_file"),
    "exports": ("export", "old_export", "old_export", "cut_export", "cut_export", "old_history"),
    "moves": ("move", "move"),
}
# What tends to come next for the same gauge.
SEQUELS = {
    "issue": ("take_back", "take_back", "wait"),
    "take_back": ("issue",),
    "correct": ("undo", "void", "correct", "approve"),
    "calibrate": ("correct", "approve", "extend"),
    "status": ("status", "calibrate"),
    "accept": ("correct", "move", "withdraw"),
}


def story(chance, length, without=()):
    """Steps that make a life. Some will find nothing to act on."""
    subjects = chance.sample(list(SUBJECTS), chance.choice((2, 3, 3, 4)))
    names = [name for name in ALWAYS + sum(map(SUBJECTS.get, subjects), ()) if name not in without]
    numbers = "GMN" if "masters" in subjects else chance.choice(("G", "G", "GM"))
    steps = []
    for number in numbers:
        interval = chance.choice(INTERVALS[4:] if "use" in subjects else INTERVALS)
        values = {"number": number, "limits": "25 H7" if number == "G" else "", "interval": interval}
        if "files" in subjects and "shop_file" in names and number == "G":
            cells = draw_cells(chance, True)
            values["cells"] = {name: cells[name] for name in cells if name in (*DATES, "status")}
        steps.append(Step("register", values))
        if number != "G":
            steps.append(step("calibrate", of=number, ago=chance.choice((5, 9, 12))))
    if len(numbers) == 3:
        steps.append(step("calibrate", of="M", ago=2, masters="N"))
    if len(numbers) > 1:
        steps.append(step("calibrate", of="G", ago=1, masters="M"))
    if "approval" in subjects and "policy" in names:
        steps.append(step("policy", second_person=True))
    for _ in range(length):
        sequels = [name for name in SEQUELS.get(steps[-1].name, ()) if name in names]
        if sequels and chance.random() < 0.5:
            steps.append(draw(chance.choice(sequels), chance, numbers, steps[-1].values["of"]))
        else:
            steps.append(draw(chance.choice(names), chance, numbers))
    if "exports" in subjects and "export" in names:
        steps.insert(len(steps) - length + chance.randrange(length // 2), step("export"))
    return steps


def live(bench, steps):
    """Compares after every step. Returns the steps that were taken, and what went wrong, if anything."""
    with bench.life() as life:
        try:
            for one in steps:
                if life.take(one):
                    life.compare(thoroughly=one.name == "move")
            if life.lab.gauges:
                life.compare(thoroughly=True)
        except Exception as error:
            return life.steps, error
    return life.steps, None


def shortened(bench, steps, error):
    """Without the steps that the failure does not need."""
    for n in reversed(range(len(steps))):
        if n < len(steps):
            fewer, other = live(bench, steps[:n] + steps[n + 1 :])
            if type(other) is type(error) and str(other)[:12] == str(error)[:12]:
                steps, error = fewer, other
    return steps, error


def told(seed, steps):
    again = [] if seed is None else [f"TEST_FIRST_SEED={seed} TEST_LIVES=1"]
    return "\n".join([*again, *(f"    {one!r}," for one in steps)])
