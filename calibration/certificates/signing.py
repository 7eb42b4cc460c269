"""Signing, approval and issue."""

import hashlib
from collections.abc import Sequence

from django.contrib.auth import authenticate
from django.db import transaction
from django.db.models import Max
from django.http import HttpRequest
from django.utils.translation import gettext as _

from calibration.certificates.content import Content, gather
from calibration.certificates.dcc import certificate_xml
from calibration.certificates.document import certificate_pdf
from calibration.models import Calibration, Certificate, Signature
from calibration.records import withdrawals
from calibration.timeline import following
from gauges.refusal import Refusal
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.accounts.countries import check_country
from inventory.choices import Role
from inventory.languages.choice import made_in
from inventory.models import Preferences, User
from inventory.register import lookup

Meaning = Signature.Meaning


def meaning_for(record: Calibration, user: User) -> Signature.Meaning:
    """What this user's signature would mean, or why there is nothing for them to sign."""
    if withdrawals.is_withdrawn(record):
        raise Refusal(_("A superseded or voided record cannot be signed."))
    given, is_author = set(record.signatures.values_list("meaning", flat=True)), user.pk == record.author_id
    if Meaning.APPROVED in given or (given and not record.needs_approval):
        raise Refusal(_("This record is already signed."))
    if is_author and given:
        raise Refusal(_("You have signed this record. A second person must approve it."))
    if is_author and (record.needs_approval or not record.outside_lab):
        return Meaning.PERFORMED
    return Meaning.APPROVED if record.needs_approval else Meaning.REVIEWED


def sign_calibration(
    *, actor: Actor, calibration: Calibration, password: str, request: HttpRequest, state_due: bool = False
) -> Signature:
    """The last signature that a record needs also issues its certificate.

    The password goes through the sign-in lockout, before the transaction, so that a wrong one stays counted.
    """
    return _sign(actor, _signer(actor, password, request), calibration, state_due)


def sign_calibrations(
    *,
    actor: Actor,
    calibrations: Sequence[Calibration],
    password: str,
    request: HttpRequest,
    state_due: bool = False,
) -> dict[Calibration, str]:
    """With one password, but each by itself. Returns those that were refused, with the cause."""
    user, refused = _signer(actor, password, request), {}
    for calibration in calibrations:
        try:
            _sign(actor, user, calibration, state_due)
        except Refusal as refusal:
            refused[calibration] = str(refusal)
    return refused


def _signer(actor: Actor, password: str, request: HttpRequest) -> User:
    actor.require(Role.TECHNICIAN)
    user = actor.user
    if user is None or authenticate(request, username=user.username, password=password) != user:
        raise Refusal(_("That is not your password, or your account is locked for now."), "password")
    return user


@transaction.atomic
def _sign(actor: Actor, user: User, calibration: Calibration, state_due: bool) -> Signature:
    gauge = calibration.gauge = lookup.locked(calibration.gauge)
    meaning = meaning_for(calibration, user)
    signature = Signature.objects.create(calibration=calibration, user=user, name=user.name, meaning=meaning)
    audit.record(actor, "signed", gauge, {"calibration": calibration.pk, "meaning": meaning.value})
    if meaning == Meaning.APPROVED:
        withdrawals.supersede(actor, calibration)
        following.restate(actor, gauge)
    if (meaning == Meaning.APPROVED or not calibration.needs_approval) and not calibration.outside_lab:
        _issue(actor, calibration, state_due)
    return signature


def _issue(actor: Actor, record: Calibration, state_due: bool) -> None:
    # Locking the preferences makes certificates take their numbers one at a time.
    lab = Preferences.objects.select_for_update().filter(pk=1).first()
    if not lab or not (lab.lab_name and lab.lab_country):
        raise Refusal(
            _("A certificate names the lab. An admin must first enter its name and country under Settings.")
        )
    check_country(lab.lab_country)
    sequence = (Certificate.objects.aggregate(last=Max("sequence"))["last"] or 0) + 1

    def make() -> tuple[Content, bytes, bytes]:
        content = gather(record, number=f"{lab.certificate_prefix}{sequence:06d}", state_due=state_due)
        xml = certificate_xml(content)
        return content, xml, certificate_pdf(content, xml)

    content, xml, pdf = made_in(lab.certificate_language, make)
    hashes = {"pdf_sha256": hashlib.sha256(pdf).hexdigest(), "xml_sha256": hashlib.sha256(xml).hexdigest()}
    Certificate.objects.create(
        calibration=record,
        sequence=sequence,
        number=content.number,
        issued_at=content.at,
        pdf=pdf,
        xml=xml,
        **hashes,
    )
    audit.record(
        actor,
        "certificate-issued",
        record.gauge,
        {"calibration": record.pk, "number": content.number, **hashes},
    )


def certificate_file(record: Calibration, form: str) -> tuple[bytes, str]:
    """The stored `pdf` or `xml` with a name for the file; a fresh draft until one is issued."""
    withdrawn = withdrawals.is_withdrawn(record)
    if issued := Certificate.objects.filter(calibration=record).first():
        return bytes(getattr(issued, form)), issued.number + ("-withdrawn" if withdrawn else "")
    if withdrawn:
        raise Refusal(_("This record was withdrawn before any certificate was issued."))

    def draft() -> bytes:
        content = gather(record)
        xml = certificate_xml(content)
        return xml if form == "xml" else certificate_pdf(content, xml)

    return made_in(Preferences.current().certificate_language, draft), f"draft-{record.pk}"
