import json
import sys
from argparse import ArgumentParser
from dataclasses import replace
from typing import Any

from django.core.management import BaseCommand, CommandError

from gaugebook import environment
from gauges.kinds import Kind, Sides
from gauges.lengths import show, show_small
from gauges.limits import TYPED_FIGURES, Limits, Specification
from gauges.refusal import Refusal
from gauges.schemes import compute, schemes
from gauges.threads.rings import plug_names


def _in_words(limits: Limits) -> list[str]:
    unit = limits.unit
    rows = [("Workpiece", limits.workpiece, "")] if limits.workpiece else []
    for member, end in limits.members.items():
        remarks = [f"wear limit {show(end.wear_limit, unit)}"] if end.wear_limit else []
        remarks += [f"form {show_small(end.form, unit)}"] if end.form else []
        rows.append((limits.label_of(member), end.zone, ", ".join(remarks)))
    names = {"go": "GO", "wear": "Wear", "not_go": "NOT GO"}
    rows += [(f"{names[key]} disk", zone, "") for key, zone in limits.reference_disks.items()]
    rows += [(f"Set {names[key]}", zone, "") for key, zone in limits.setting_range.items()]
    rows += [(plug_names()[key], zone, "") for key, zone in limits.check_plugs.items()]
    width = max(12, *(len(name) + 1 for name, _zone, _more in rows))
    lines = [
        f"  {name:<{width}}{show(zone.min, unit):>10} … {show(zone.max, unit):<10} {more}".rstrip()
        for name, zone, more in rows
    ]
    return [f"{limits.designation}, {limits.kind}, {limits.scheme}, in {unit}", *lines, *limits.notes]


class Command(BaseCommand):
    help = "Print the limits of a gauge. It needs no database."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "designation", nargs="+", help="such as '25 H7'; or -, to read one a line and print JSON lines"
        )
        parser.add_argument("--kind", choices=list(map(str, Kind)), help="default: as the class implies")
        parser.add_argument("--not-go-kind", choices=list(map(str, Kind)))
        parser.add_argument("--sides", choices=list(map(str, Sides)), default="both")
        parser.add_argument("--scheme", choices=list(schemes()), default="")
        parser.add_argument("--adjustable", action="store_true")
        parser.add_argument("--json", action="store_true")
        for name in ("form_tolerance", *TYPED_FIGURES):
            parser.add_argument(f"--{name.replace('_', '-')}", default="", metavar="LENGTH")

    def handle(self, *_arguments: Any, **options: Any) -> None:
        environment.load_file()
        default = environment.scheme()
        spec = Specification(
            " ".join(options["designation"]),
            kind=options["kind"] and Kind(options["kind"]),
            not_go_kind=options["not_go_kind"] and Kind(options["not_go_kind"]),
            sides=Sides(options["sides"]),
            **{name: options[name] for name in ("scheme", "adjustable", "form_tolerance", *TYPED_FIGURES)},
        )
        if spec.designation == "-":
            for line in sys.stdin:
                self.stdout.write(
                    json.dumps(self._answer(replace(spec, designation=line.strip("\r\n")), default))
                )
                self.stdout.flush()
            return
        try:
            limits = compute(spec, default)
        except Refusal as refusal:
            raise CommandError(str(refusal)) from None
        self.stdout.write(json.dumps(limits.as_json()) if options["json"] else "\n".join(_in_words(limits)))

    def _answer(self, spec: Specification, default: str) -> dict[str, Any]:
        try:
            return compute(spec, default).as_json()
        except Refusal as refusal:
            return {"designation": spec.designation[:200], "error": str(refusal)}
