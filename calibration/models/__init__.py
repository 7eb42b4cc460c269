from calibration.models.alerts import Alert, AlertKind, Mail, Notice, Scheduler, Subscription
from calibration.models.record import Attachment, Calibration, Certificate, MasterUse, Signature, Withdrawal
from calibration.models.wear import ImpactReview, WearModel

__all__ = [
    "Alert",
    "AlertKind",
    "Attachment",
    "Calibration",
    "Certificate",
    "ImpactReview",
    "Mail",
    "MasterUse",
    "Notice",
    "Scheduler",
    "Signature",
    "Subscription",
    "WearModel",
    "Withdrawal",
]
