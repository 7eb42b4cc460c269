"""The English of every sentence that Gaugebook stores.

Rows that hold one never change. So when a sentence is reworded, its old wording stays here beside the new.
"""

from django.utils.translation import gettext_noop as _

PHRASES = (
    # Parts of the remarks on readings.
    _("the wear limit"),
    _("the lower limit"),
    _("the upper limit"),
    _("The range of the readings"),
    _("The roundness"),
)

# In fields that only Gaugebook writes.
FINDINGS = (
    # A record's results.
    _("Reading {n} ({reading}) is only {by} inside {name} {limit}: too close for the uncertainty."),
    _("Reading {n} ({reading}) is {by} below {name} {limit}."),
    _("Reading {n} ({reading}) is {by} above {name} {limit}."),
    _("{what}, {value}, is {by} over the form tolerance of {form}."),
    _("{what}, {value}, is only {by} inside the form tolerance of {form}: too close for the uncertainty."),
    _("U = {U} is too large for a zone {width} wide: under this rule, no reading could ever pass."),
    _("{value} is {by} below the lower limit {limit}."),
    _("{value} is {by} above the upper limit {limit}."),
    _("{value} is only {by} inside the limit {limit}: too close for the uncertainty."),
    _("The answer is no."),
    _("It passes over the stack for the highest permissible size."),
    _("It does not pass over the stack for the lowest permissible size."),
    _("The plug that must not enter does enter."),
    _("The plug that must enter does not."),
    _("It is loose on its setting plug."),
    _("It is tight on its setting plug."),
    _("disk {disk} with blocks {jaws}"),
    _("blocks {jaws}, with no disk"),
    # The notes on limits.
    _("{name} is read as a tolerance class, not as a length."),
    _("Of the fit {fit}, this gauge checks {name}."),
    _("Two limits were given: the lower one is taken as the nominal size."),
    _(
        "It lies just over the end of a size step. If the drawing's nominal size is {step}, write {other}: "
        "ISO/R 1938 then gives other limits."
    ),
    _("Class {name} has no bearing on this scheme."),
    _("A metric gauge made to ASME B1.16M has other zones. Type those under the custom scheme."),
    _("This scheme's tables are metric, so the limits are in mm. The gagemaker scheme works in inches."),
    _("The engraved pitch diameters are taken as the workpiece's limits."),
    _("Class {name} is proposed: the coarsest whose two tolerances stay within T/10."),
    _("Grade {grade}N: no wear outside the workpiece limit (clause 2.3)."),
    _("A reference has no wear allowance: it is worn out when it leaves its zone."),
    _("T = {T} is not in the table: the next larger, {larger} (grade {grade}), gives the gauge's figures."),
    _("L is read as a long engagement, which leaves these limits as they are. Left hand is LH."),
    _("{size} is taken as {nearest} in."),
    _("{size} belongs to the series {series}."),
    # An alert's facts, and what follows a reason.
    _("Master {number} failed its next calibration, on {date}."),
    _("Master {number} was for reference only on {date}."),
    _("Master {number} was not usable from {date}: “{why}”"),
    _("Master {number} had failed on {date}."),
    _("{member} has not been measured."),
    _("The new rules would have released it, so it is held until someone has checked it."),
    _("The doubt is about the master {numbers}."),
    _("It was put in quarantine by hand."),
    # What a concession overrode.
    _("{number} is {status}."),
    _("{number} is overdue: it was due on {due}."),
    _("{number} is quarantined."),
    _("{number} needs calibrating."),
    _("{number} is already out with {holder}."),
    # Why release 1.0.0 barred a gauge.
    _("It was lost."),
    _("It was retired."),
    _("It had failed."),
    _("It was quarantined."),
    _("It had never been calibrated."),
    _("Its limits had changed."),
    _("It was used up."),
    _("It was overdue."),
    _("It was not usable."),
)

# Why a mail was not sent. Their values are a server's or a library's own words, of any shape.
MAIL_ERRORS = (
    _("Microsoft 365 takes no password for this mailbox: {answer} Send through a relay or a connector."),
    _("The mail server refused the login in EMAIL_URL: {answer}"),
    _(
        "The mail server's certificate is not trusted: {why}. "
        "For a private authority, name its certificate in SSL_CERT_FILE."
    ),
)

# In fields where people type their own reasons too.
REASONS = (
    # The timeline.
    _("It was waiting for a piece to be replaced or taken out."),
    _("{member} was taken out on {date}: {reason}"),
    _("{member} is new since {date}: {reason}"),
    _("Its test plan has changed."),
    _("Its last readings fit its test plan again."),
    _("The date was corrected to {date}."),
    _("Given the limits that its text names."),
    _("By the forecast, GO wears {rate} a year, and may reach its wear limit by {early}."),
    _("By the forecast, GO wears {rate} a year, and will not wear out within 50 years."),
    _(
        "Control chart of {n} calibrations (ILAC G24): GO drifts {drift} a year with a scatter of "
        "{scatter}, and {margin} remain to its wear limit."
    ),
    _("Asked for by a program written for release 1.0.0."),
    # Imports.
    _("Imported from {file}"),
    _("Completed after its import."),
    _("Corrected before it was imported."),
    _("Closed before it was imported."),
    _("The record was in doubt for a master that is not in this register."),
    _("The record of that calibration was imported."),
    _("Its record was withdrawn before it was imported."),
    _("Its record was voided."),
    _("Its pass of {date} was voided or corrected elsewhere."),
    _("{number}, whose timeline it has, is not usable."),
    # Upgrades.
    _("Before the upgrade: {why}"),
    _("It was usable, and is not now. {why}"),
    _("It was {was}, and is now {status}. {why}"),
    _("The new rules would have made it due later. Its due date stays {due}."),
    _("It was due on {was}, and is now due on {due}."),
    _("Set by the upgrade."),
    _("Restored by the upgrade: voiding a correction does not undo a failure."),
)
