import hashlib
import json
from decimal import Decimal
from functools import cached_property
from typing import Any, Self

from django.db import models

from gauges.kinds import Kind
from gauges.lengths import Unit, plain
from gauges.limits import Limits, MemberLimits, Zone
from inventory.fields import LengthField
from inventory.models.fast_rows import FastRows

_LENGTHS = (
    "nominal",
    "workpiece_min",
    "workpiece_max",
    "go_min",
    "go_max",
    "wear_limit",
    "go_form",
    "not_go_min",
    "not_go_max",
    "not_go_form",
)
_OTHERS = ("designation", "kind", "not_go_kind", "scheme", "unit", "extras")
# In the order in which they are shown, which a JSON column does not keep.
_ZONES = (
    *("go", "wear", "not_go"),
    *(f"{end}_{plug}" for end in ("go", "not_go") for plug in ("enters", "new", "wear", "setting")),
)

# A row never changes and its key is its content, so what was read once holds for good.
_known: dict[str, "LimitSet"] = {}
_MOST_KNOWN = 6000


def _zone(low: Decimal | None, high: Decimal | None) -> Zone | None:
    return None if low is None or high is None else Zone(low, high)


def fingerprint_of(row: Any) -> str:
    """Equal for limit sets that give the same verdicts. Events store it, so its recipe must stay as it is."""
    figures = [None if (size := getattr(row, name)) is None else plain(size) for name in _LENGTHS[1:]]
    kinds = (row.go_min and row.kind, row.not_go_min and row.not_go_kind)
    content = [*figures, *kinds, None if row.workpiece_min else row.designation]
    content += filter(None, [row.extras.get("not_go_wear_limit")])
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:16]


class LimitSet(FastRows):
    """Limits as they were computed once. Gauges and calibrations point here, so a record keeps its own."""

    refuses = ("UPDATE", "DELETE")

    id = models.CharField(primary_key=True, max_length=24)
    designation = models.CharField(max_length=255)
    kind = models.CharField(max_length=16)
    not_go_kind = models.CharField(max_length=16)
    scheme = models.CharField(max_length=32)
    unit = models.CharField(max_length=2)
    nominal = LengthField()
    workpiece_min = LengthField(null=True)
    workpiece_max = LengthField(null=True)
    go_min = LengthField(null=True)
    go_max = LengthField(null=True)
    wear_limit = LengthField(null=True)
    go_form = LengthField(null=True)
    not_go_min = LengthField(null=True)
    not_go_max = LengthField(null=True)
    not_go_form = LengthField(null=True)
    # Notes, reference disks and the setting range. For a thread, check plugs and NOT GO's wear limit too.
    extras = models.JSONField(default=dict)

    @classmethod
    def of(cls, limits: Limits) -> Self:
        """An unsaved row."""
        row = cls.unsaved(
            designation=limits.designation,
            kind=str(limits.kind),
            not_go_kind=str(limits.not_go.kind if limits.not_go else limits.kind),
            scheme=limits.scheme,
            unit=str(limits.unit),
            nominal=limits.nominal,
            wear_limit=limits.go.wear_limit if limits.go else None,
            extras={"notes": list(limits.notes)},
        )
        if limits.workpiece:
            row.workpiece_min, row.workpiece_max = limits.workpiece.min, limits.workpiece.max
        for member, end in limits.members.items():
            for name, length in (("min", end.zone.min), ("max", end.zone.max), ("form", end.form)):
                setattr(row, f"{member}_{name}", length)
        # What only threads have is left out of the others, whose keys must stay as they are.
        for name in ("reference_disks", "setting_range", *["check_plugs"] * bool(limits.check_plugs)):
            row.extras[name] = {key: [plain(z.min), plain(z.max)] for key, z in getattr(limits, name).items()}
        if limits.not_go and limits.not_go.wear_limit:
            row.extras["not_go_wear_limit"] = plain(limits.not_go.wear_limit)
        row.id = hashlib.sha256(row.as_text().encode()).hexdigest()[:24]
        return row

    def as_text(self) -> str:
        content: dict[str, Any] = {name: getattr(self, name) for name in (*_OTHERS, *_LENGTHS)}
        return json.dumps(content, default=plain, sort_keys=True)

    @classmethod
    def from_text(cls, text: str) -> Self:
        content = json.loads(text)
        lengths = {name: content[name] and Decimal(content[name]) for name in _LENGTHS}
        return cls.of(cls(**lengths, **{name: content[name] for name in _OTHERS}).read())

    @classmethod
    def by_key(cls, keys: set[str]) -> dict[str, "LimitSet"]:
        found = {key: row for key in keys if (row := _known.get(key))}
        if len(found) == len(keys):
            return found
        return found | {
            key: row._remembered() for key, row in cls.objects.in_bulk(keys - found.keys()).items()
        }

    @classmethod
    def limits_for(cls, key: str) -> Limits:
        return cls.by_key({key})[key].value

    @classmethod
    def fingerprint_for(cls, key: str | None) -> str:
        return (_known.get(key) or cls.by_key({key})[key]).fingerprint if key else ""

    def _remembered(self) -> "LimitSet":
        if len(_known) >= _MOST_KNOWN:
            _known.clear()
        return _known.setdefault(self.id, self)

    @property
    def not_go_wear_limit(self) -> Decimal | None:
        return Decimal(text) if (text := self.extras.get("not_go_wear_limit")) else None

    @cached_property
    def value(self) -> Limits:
        return self.read()

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint_of(self)

    @cached_property
    def json(self) -> dict[str, Any]:
        """Shared by all who ask: not for changing."""
        return self.value.as_json()

    def read(self) -> Limits:
        go, not_go = _zone(self.go_min, self.go_max), _zone(self.not_go_min, self.not_go_max)
        disks, setting, plugs = (
            {key: Zone(*map(Decimal, zones[key])) for key in _ZONES if key in zones}
            for zones in (
                self.extras["reference_disks"],
                self.extras["setting_range"],
                self.extras.get("check_plugs", ()),
            )
        )
        assert self.nominal is not None
        return Limits(
            designation=self.designation,
            kind=Kind(self.kind),
            scheme=self.scheme,
            unit=Unit(self.unit),
            nominal=self.nominal,
            workpiece=_zone(self.workpiece_min, self.workpiece_max),
            go=MemberLimits(Kind(self.kind), go, self.go_form, self.wear_limit, setting.get("go"))
            if go
            else None,
            not_go=MemberLimits(Kind(self.not_go_kind), not_go, self.not_go_form, self.not_go_wear_limit)
            if not_go
            else None,
            reference_disks=disks,
            setting_range=setting,
            check_plugs=plugs,
            notes=tuple(self.extras["notes"]),
        )


class HasLimits(FastRows):
    limit_set = models.ForeignKey(LimitSet, models.PROTECT, null=True, related_name="+", db_index=False)

    class Meta:
        abstract = True

    @property
    def limits(self) -> Limits | None:
        """None for an item of kind other."""
        if self.limit_set_id is None:
            return None
        row = _known.get(self.limit_set_id) or (self.limit_set and self.limit_set._remembered())
        return row.value if row else None

    @property
    def fingerprint(self) -> str:
        # Asking for the limits also brings an unsaved row to hand.
        return LimitSet.fingerprint_for(self.limit_set_id) if self.limits else ""

    @property
    def unit(self) -> Unit:
        return limits.unit if (limits := self.limits) else Unit.MM
