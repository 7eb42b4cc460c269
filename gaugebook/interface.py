"""The Python interface that later releases keep. Import it after `django.setup()`. See docs/python.md."""

from calibration.alerts.audience import subscribe, unsubscribe
from calibration.alerts.raising import acknowledge
from calibration.alerts.run import send_alerts
from calibration.certificates.signing import certificate_file, sign_calibration
from calibration.models import (
    Alert,
    Attachment,
    Calibration,
    Certificate,
    ImpactReview,
    MasterUse,
    Signature,
    Subscription,
    Withdrawal,
)
from calibration.records.attachments import Upload, attach
from calibration.records.saving import record_calibration, renew_member
from calibration.records.sets import change_member
from calibration.records.withdrawals import undo_correction, void_calibration
from calibration.reviews.closing import close_review
from calibration.spreadsheets.calibrations_out import calibration_rows
from calibration.timeline.accepting import accept_record
from calibration.wear.intervals import accept_proposal
from calibration.wear.sizes import swap_gauges
from gauges.refusal import Refusal
from gauges.standing import Reason, Standing
from inventory.accounts.access import COMMAND_LINE, SYSTEM, Actor, actor_for
from inventory.accounts.people import change_own_email, create_token, revoke_token, save_user
from inventory.accounts.policy import change_preferences
from inventory.choices import Role, Status
from inventory.database.backup import restore_backup, write_backup
from inventory.models import (
    ApiToken,
    AuditEntry,
    Event,
    EventWithdrawal,
    Gauge,
    Location,
    Movement,
    Plan,
    Preferences,
    User,
)
from inventory.plans.changing import delete_plan, save_plan
from inventory.printing.labels import labels_pdf
from inventory.register.gauge_values import GaugeValues
from inventory.register.lookup import by_number
from inventory.register.movements import issue_gauge, return_gauge
from inventory.register.places import save_location
from inventory.register.registrar import change_gauge, extend_due_date, register_gauge
from inventory.spreadsheets.gauges_out import gauge_rows
from inventory.spreadsheets.importing import Options, Report, importer_for, run_import
from inventory.spreadsheets.writing import write_file
from inventory.timeline.loading import standing_of
from inventory.timeline.withdrawing import withdraw_event

__all__ = [
    "COMMAND_LINE",
    "SYSTEM",
    "Actor",
    "Alert",
    "ApiToken",
    "Attachment",
    "AuditEntry",
    "Calibration",
    "Certificate",
    "Event",
    "EventWithdrawal",
    "Gauge",
    "GaugeValues",
    "ImpactReview",
    "Location",
    "MasterUse",
    "Movement",
    "Options",
    "Plan",
    "Preferences",
    "Reason",
    "Refusal",
    "Report",
    "Role",
    "Signature",
    "Standing",
    "Status",
    "Subscription",
    "Upload",
    "User",
    "Withdrawal",
    "accept_proposal",
    "accept_record",
    "acknowledge",
    "actor_for",
    "attach",
    "by_number",
    "calibration_rows",
    "certificate_file",
    "change_gauge",
    "change_member",
    "change_own_email",
    "change_preferences",
    "close_review",
    "create_token",
    "delete_plan",
    "extend_due_date",
    "gauge_rows",
    "importer_for",
    "issue_gauge",
    "labels_pdf",
    "record_calibration",
    "register_gauge",
    "renew_member",
    "restore_backup",
    "return_gauge",
    "revoke_token",
    "run_import",
    "save_location",
    "save_plan",
    "save_user",
    "send_alerts",
    "sign_calibration",
    "standing_of",
    "subscribe",
    "swap_gauges",
    "undo_correction",
    "unsubscribe",
    "void_calibration",
    "withdraw_event",
    "write_backup",
    "write_file",
]
