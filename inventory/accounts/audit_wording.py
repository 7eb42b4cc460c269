"""The audit trail in sentences. Its rows keep codes and values."""

from collections.abc import Iterator
from contextlib import suppress
from string import Formatter

from django.core.exceptions import FieldDoesNotExist
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from gauges.schemes import schemes
from inventory.choices import KINDS, MATERIALS, SIDES, USES, VERDICTS, Role, Status, Words
from inventory.models import AuditEntry, Gauge, Preferences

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
_CODED: dict[str, Words] = {
    "status": dict(Status.choices),
    "role": dict(Role.choices),
    "verdict": VERDICTS,
    "kind": KINDS,
    "sides": SIDES,
    "material": MATERIALS,
    "use": USES,
}
_NAMES: Words = {
    "inside": lazy("The location around it"),
    "calibration": lazy("Record"),
    "replacement": lazy("New record"),
}
# For programs, in the API.
_NOT_SAID = ("sha256", "pdf_sha256", "xml_sha256", "damaged", "timeline")


def action_words(action: str) -> str:
    return capfirst(action.replace("-", " "))


def _name(code: str) -> str:
    if code == "scheme":
        return _("Limits according to")
    for model in (Gauge, Preferences):
        with suppress(FieldDoesNotExist, AttributeError):
            return capfirst(str(model._meta.get_field(code).verbose_name))  # type: ignore[union-attr]
    return str(_NAMES.get(code) or capfirst(code.replace("_", " ")))


def _value(name: str, value: object) -> str:
    if value is None or value == "":
        return _("nothing")
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if name == "scheme" and str(value) in schemes():
        return str(schemes()[str(value)].TITLE)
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
    reason = [_("Reason: {reason}").format(reason=entry.reason)] * bool(entry.reason)
    return " ".join([head, *details(rest), *reason])
