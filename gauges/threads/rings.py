"""Checking a thread ring with plugs, which gives a verdict but no size."""

from gauges.decision import Verdict
from gauges.kinds import Member
from gauges.limits import MemberLimits
from gauges.refusal import Refusal
from gauges.verdict import Purpose, Result, finding_for
from gauges.words import _

FITS = ("snug", "loose", "tight")


def plug_names() -> dict[str, str]:
    """By their keys in `Limits.check_plugs`."""
    names = {
        "enters": _("{end} ring: plug that must enter"),
        "new": _("{end} ring: must not enter when new"),
        "wear": _("{end} ring: wear plug, must not enter"),
        "setting": _("{end} ring: setting plug"),
    }
    return {f"{end}_{plug}": name.format(end=end.label) for end in Member for plug, name in names.items()}


def _failure(end: MemberLimits, purpose: Purpose, remark: str, *, too_small: bool) -> Result:
    return Result(Verdict.FAIL, (finding_for(end, purpose, too_small=too_small),), (remark,))


def judge_check_plugs(
    end: MemberLimits, purpose: Purpose, *, small_enters: bool, large_enters: bool
) -> Result:
    if large_enters and not small_enters:
        raise Refusal(_("A ring that takes the larger plug also takes the smaller. Check again."))
    if large_enters:
        return _failure(end, purpose, _("The plug that must not enter does enter."), too_small=False)
    if not small_enters:
        return _failure(end, purpose, _("The plug that must enter does not."), too_small=True)
    return Result(Verdict.PASS)


def judge_setting(end: MemberLimits, purpose: Purpose, fit: str) -> Result:
    if fit == "snug":
        return Result(Verdict.PASS)
    remark = (
        _("It is tight on its setting plug.") if fit == "tight" else _("It is loose on its setting plug.")
    )
    return _failure(end, purpose, remark, too_small=fit == "tight")
