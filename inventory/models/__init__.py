from inventory import former_names
from inventory.models.audit import AuditEntry
from inventory.models.dispatch import Dispatch, DispatchLine
from inventory.models.event import Event, EventWithdrawal, UpgradeNote
from inventory.models.gauge import Gauge, Location
from inventory.models.gauge_file import GaugeFile
from inventory.models.import_job import ImportAnswers, ImportJob
from inventory.models.limit_set import LimitSet
from inventory.models.movement import Movement
from inventory.models.people import ApiToken, User
from inventory.models.plan import Plan, PlanVersion
from inventory.models.preferences import Preferences

__all__ = [
    "ApiToken",
    "AuditEntry",
    "Dispatch",
    "DispatchLine",
    "Event",
    "EventWithdrawal",
    "Gauge",
    "GaugeFile",
    "ImportAnswers",
    "ImportJob",
    "LimitSet",
    "Location",
    "Movement",
    "Plan",
    "PlanVersion",
    "Preferences",
    "UpgradeNote",
    "User",
]

former_names.keep_in(__name__)
