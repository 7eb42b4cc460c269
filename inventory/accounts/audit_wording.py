"""The audit trail in sentences. Its rows keep codes and values."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from string import Formatter

from django.core.exceptions import FieldDoesNotExist
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from gauges.limits import TYPED_FIGURES
from inventory.choices import KINDS, MATERIALS, SCHEMES, SIDES, USES, VERDICTS, Role, Status, Words
from inventory.languages import choice, notation
from inventory.languages.retelling import retold, retold_reason
from inventory.languages.sentences import ISO_DATE
from inventory.models import AuditEntry, Gauge, Preferences, User

# A value that a sentence has no place for follows it.
SENTENCES: Words = {
    "registered": lazy("Registered {subject}."),
    "changed": lazy("Changed {subject}."),
    "status-changed": lazy("The status of {subject} changed."),
    "extended": lazy("Extended the due date of {subject}."),
    "due-moved-by-wear": lazy("The wear forecast moved the due date of {subject}."),
    "held": lazy("Put {subject} in quarantine."),
    "reported-damaged": lazy("Reported {subject} damaged."),
    "issued": lazy("Issued {subject}."),
    "returned": lazy("Booked the return of {subject}."),
    "sent-to-lab": lazy("Sent {subject} to {lab}, to be back on {expected_back}."),
    "back-from-lab": lazy("Booked {subject} back from the outside lab."),
    "replacement-ordered": lazy("Noted that a replacement for {subject} is ordered."),
    "end-renewed": lazy("Replaced or reset an end of {subject}."),
    "event-withdrawn": lazy("Withdrew an event of {subject}."),
    "file-added": lazy("Added the file {file} to {subject}."),
    "file-removed": lazy("Removed the file {file} from {subject}."),
    "calibrated": lazy("Entered record {calibration} for {subject}, dated {date}: {verdict}."),
    "superseded": lazy("Amended a record of {subject}."),
    "voided": lazy("Voided a record of {subject}."),
    "record-accepted": lazy("Accepted a record of {subject} despite a doubt."),
    "attached": lazy("Attached {file} to record {calibration} of {subject}."),
    "signed": lazy("Signed record {calibration} of {subject} as {meaning}."),
    "certificate-issued": lazy("Issued certificate {number} for record {calibration} of {subject}."),
    "review-closed": lazy("Closed an impact review of {subject}."),
    "review-reopened": lazy("An impact review of {subject} was opened again."),
    "acknowledged": lazy("Acknowledged an alert about {subject}."),
    "plan-added": lazy("Added the test plan {subject}."),
    "plan-changed": lazy("Changed the test plan {subject}."),
    "plan-deleted": lazy("Deleted the test plan {subject}."),
    "location-added": lazy("Added the location {subject}."),
    "location-renamed": lazy("Renamed the location {subject}."),
    "location-moved": lazy("Moved the location {subject}."),
    "location-removed": lazy("Removed the location {subject}."),
    "user-added": lazy("Added the user {subject}."),
    "user-changed": lazy("Changed the user {subject}."),
    "password-changed": lazy("Changed the password of {subject}."),
    "token-created": lazy("Made an API token for {subject}."),
    "token-revoked": lazy("Revoked an API token of {subject}."),
    "subscribed": lazy("Subscribed {subject} to alerts."),
    "unsubscribed": lazy("Ended a subscription of {subject}."),
    "settings-changed": lazy("Changed the settings."),
    "upgraded": lazy("An upgrade changed the standing of {subject}."),
    "upgrade-read": lazy("Marked the upgrade's notes as read."),
}
ACTIONS: Words = {
    "registered": lazy("Registered"),
    "changed": lazy("Changed"),
    "status-changed": lazy("Status changed"),
    "extended": lazy("Extended"),
    "due-moved-by-wear": lazy("Due moved by wear"),
    "held": lazy("Held"),
    "reported-damaged": lazy("Reported damaged"),
    "issued": lazy("Issued"),
    "returned": lazy("Returned"),
    "sent-to-lab": lazy("Sent to lab"),
    "back-from-lab": lazy("Back from lab"),
    "replacement-ordered": lazy("Replacement ordered"),
    "end-renewed": lazy("End renewed"),
    "event-withdrawn": lazy("Event withdrawn"),
    "file-added": lazy("File added"),
    "file-removed": lazy("File removed"),
    "calibrated": lazy("Calibrated"),
    "superseded": lazy("Superseded"),
    "voided": lazy("Voided"),
    "record-accepted": lazy("Record accepted"),
    "attached": lazy("Attached"),
    "signed": lazy("Signed"),
    "certificate-issued": lazy("Certificate issued"),
    "review-closed": lazy("Review closed"),
    "review-reopened": lazy("Review reopened"),
    "acknowledged": lazy("Acknowledged"),
    "plan-added": lazy("Plan added"),
    "plan-changed": lazy("Plan changed"),
    "plan-deleted": lazy("Plan deleted"),
    "location-added": lazy("Location added"),
    "location-renamed": lazy("Location renamed"),
    "location-moved": lazy("Location moved"),
    "location-removed": lazy("Location removed"),
    "user-added": lazy("User added"),
    "user-changed": lazy("User changed"),
    "password-changed": lazy("Password changed"),
    "token-created": lazy("Token created"),
    "token-revoked": lazy("Token revoked"),
    "subscribed": lazy("Subscribed"),
    "unsubscribed": lazy("Unsubscribed"),
    "settings-changed": lazy("Settings changed"),
    "upgraded": lazy("Upgraded"),
    "upgrade-read": lazy("Upgrade read"),
}
_CODED: dict[str, Words] = {
    "status": dict(Status.choices),
    "role": dict(Role.choices),
    "verdict": VERDICTS,
    "kind": KINDS,
    "sides": SIDES,
    "material": MATERIALS,
    "use": USES,
    "scheme": SCHEMES,
}
# In English, these codes are words.
_ENGLISH_CODES: dict[str, Words] = {
    "not_go_kind": KINDS,
    "pace": {"at-once": lazy("At once"), "daily": lazy("Daily digest"), "weekly": lazy("Weekly digest")},
    "password": {"set": lazy("set"), "none": lazy("none")},
    "logo": {"removed": lazy("removed")},
    "member": {"go": lazy("GO"), "not_go": lazy("NOT GO")},
    "how": {"replaced": lazy("Replaced"), "reset": lazy("Reset")},
    "meaning": {
        "performed": lazy("Performed"),
        "reviewed": lazy("Reviewed and authorised"),
        "approved": lazy("Approved"),
    },
}
_FIGURES = ("form_tolerance", "working_load", *TYPED_FIGURES)
_DATES = ("date", "due", "expected_back", "last_calibrated", "go_renewed_on")
_NAMES: Words = {
    "inside": lazy("The location around it"),
    "calibration": lazy("Record"),
    "replacement": lazy("New record"),
    "alert": lazy("Alert"),
    "date": lazy("Date"),
    "holder": lazy("Holder"),
    "uses": lazy("Uses"),
    "member": lazy("End"),
    "how": lazy("It was"),
    "name": lazy("Name"),
    "password": lazy("Password"),
    "gauges": lazy("Gauges"),
    "person": lazy("Person"),
    "machine": lazy("Machine"),
    "job": lazy("Job"),
    "despite": lazy("Despite"),
    "points": lazy("Points"),
    "pace": lazy("Pace"),
    "unit": lazy("Unit"),
    "logo": lazy("Logo"),
    "disposition": lazy("Disposition"),
}
# For programs, in the API.
_NOT_SAID = ("sha256", "pdf_sha256", "xml_sha256", "damaged", "timeline")


def action_words(action: str) -> str:
    return str(ACTIONS.get(action) or capfirst(action.replace("-", " ")))


def _name(code: str) -> str:
    if code == "scheme":
        return _("Limits according to")
    if code.startswith("point "):
        return _("Point {label}").format(label=code.removeprefix("point "))
    if code in _NAMES:
        return str(_NAMES[code])
    for model in (Gauge, Preferences, User):
        with suppress(FieldDoesNotExist, AttributeError):
            return capfirst(str(model._meta.get_field(code).verbose_name))  # type: ignore[union-attr]
    return capfirst(code.replace("_", " "))


def _value(name: str, value: object) -> str:
    if name in ("language", "certificate_language"):
        return choice.offered().get(str(value), str(value)) if value else _("the server's default")
    if value is None or value == "":
        return _("nothing")
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if not notation.is_english() and isinstance(value, str):
        if name == "despite":
            return retold(value)
        if name in _FIGURES or name.startswith("point "):
            return notation.figures(value)
        if name in _DATES and re.fullmatch(ISO_DATE, value):
            return notation.day(date.fromisoformat(value))
        value = _ENGLISH_CODES.get(name, {}).get(value, value)
    return str(_CODED.get(name, {}).get(str(value), value))


def details(changes: dict[str, object]) -> Iterator[str]:
    for name, value in changes.items():
        if name in _NOT_SAID or value is None or value == "":
            continue
        if isinstance(value, list) and len(value) == 2:
            before, after = (_value(name, side) for side in value)
            yield _("{name} went from “{before}” to “{after}”.").format(
                name=_name(name), before=before, after=after
            )
        else:
            yield f"{_name(name)}: {_value(name, value).removesuffix('.')}."


def sentences(entry: AuditEntry) -> str:
    rest, text = dict(entry.changes), str(SENTENCES.get(entry.action, ""))
    names = {name for _text, name, *_more in Formatter().parse(text) if name} - {"subject"}
    if text and names <= rest.keys():
        head = text.format(subject=entry.subject, **{name: _value(name, rest.pop(name)) for name in names})
    else:
        head = f"{action_words(entry.action)}: {entry.subject}."
    reason = [_("Reason: {reason}").format(reason=retold_reason(entry.reason))] * bool(entry.reason)
    return " ".join([head, *details(rest), *reason])
