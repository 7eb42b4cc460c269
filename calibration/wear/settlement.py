"""Clause 3.10: a workpiece is satisfactory if gauges that conform have found it good.

Good means by both GO and NOT GO (clause 3.2), which may be two gauges.
"""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from calibration.wear.disputes import Witness
from gauges.kinds import Member


def _members(witnesses: Sequence[Witness]) -> set[Member]:
    return {member for witness in witnesses for member in witness.limits.members}


def _numbers(witnesses: Sequence[Witness]) -> str:
    return ", ".join(witness.gauge.number for witness in witnesses)


def conclusion(witnesses: Sequence[Witness]) -> str:
    accepting = [w for w in witnesses if w.accepted_the_part and w.finding in ("conformed", "presumed")]
    rejecting = [w for w in witnesses if not w.accepted_the_part and w.finding == "conformed"]
    standard = [w for w in accepting if w.to_the_standard]
    conforming = [w for w in standard if w.finding == "conformed"]
    for gauges, sentence in (
        (
            conforming,
            _(
                "The workpiece is satisfactory: it was found good by {numbers}, which conformed. "
                "Another gauge's rejection does not alter that."
            ),
        ),
        (
            standard,
            _("The workpiece is satisfactory if {numbers} did conform, which is likely but not shown."),
        ),
        (
            [w for w in accepting if w.finding == "conformed"],
            _(
                "{numbers} found the workpiece good, but was judged by limits other than ISO/R 1938's. "
                "The clause applies only if both parties agreed on those limits."
            ),
        ),
    ):
        if _members(gauges) == set(Member):
            return sentence.format(numbers=_numbers(gauges))
    if conforming:
        return _by_one_member(conforming, rejecting)
    if against := [w for w in rejecting if w.to_the_standard]:
        return _(
            "The workpiece is not shown to be satisfactory: "
            "no conforming gauge found it good, and {numbers}, which conformed, rejected it."
        ).format(numbers=_numbers(against))
    return _(
        "The clause settles nothing: no gauge is shown to have conformed to ISO/R 1938. "
        "Check the workpiece again with one that does."
    )


def _by_one_member(conforming: Sequence[Witness], rejecting: Sequence[Witness]) -> str:
    (checked,) = _members(conforming)
    (other,) = set(Member) - {checked}
    against = [w for w in rejecting if w.to_the_standard and other in w.limits.members]
    sentence = (
        _(
            "The workpiece is not shown to be satisfactory: {numbers} found it good at its {checked} "
            "limit only, and {against}, which conformed and checks {other}, rejected it."
        )
        if against
        else _(
            "The workpiece meets its {checked} limit: {numbers}, which conformed, found so. "
            "It is satisfactory only if a conforming {other} gauge finds it good too."
        )
    )
    return sentence.format(
        numbers=_numbers(conforming), against=_numbers(against), checked=checked.label, other=other.label
    )
