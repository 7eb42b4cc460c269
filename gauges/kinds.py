"""The words that describe a gauge (clause 3.1)."""

from enum import StrEnum

from gauges.words import _


class Feature(StrEnum):
    HOLE = "hole"
    SHAFT = "shaft"


class Kind(StrEnum):
    PLUG = "plug"
    BAR = "bar"
    SPHERICAL_PLUG = "spherical-plug"
    ROD = "rod"
    RING = "ring"
    GAP = "gap"
    REFERENCE_DISK = "reference-disk"
    SETTING_PLUG = "setting-plug"
    SETTING_RING = "setting-ring"
    THREAD_PLUG = "thread-plug"
    THREAD_RING = "thread-ring"
    OTHER = "other"

    @property
    def feature(self) -> Feature:
        """The kind of workpiece that it serves."""
        return Feature.SHAFT if self in _FOR_SHAFTS else Feature.HOLE

    @property
    def inside(self) -> bool:
        """Whether its own size is an inside one, which grows as it wears."""
        return self in _INSIDE

    @property
    def threaded(self) -> bool:
        """Whether its size is a pitch diameter."""
        return self in _THREADED

    @property
    def spherical(self) -> bool:
        return self in (Kind.SPHERICAL_PLUG, Kind.ROD)

    @property
    def reference(self) -> bool:
        """Whether it checks gauges or sets instruments, and never meets a workpiece."""
        return self in _REFERENCES


_FOR_SHAFTS = frozenset({Kind.RING, Kind.GAP, Kind.REFERENCE_DISK, Kind.SETTING_PLUG, Kind.THREAD_RING})
_THREADED = frozenset((Kind.THREAD_PLUG, Kind.THREAD_RING))
_INSIDE = frozenset({Kind.RING, Kind.GAP, Kind.SETTING_RING, Kind.THREAD_RING})
_REFERENCES = frozenset({Kind.REFERENCE_DISK, Kind.SETTING_PLUG, Kind.SETTING_RING})
WORKING_KINDS = tuple(kind for kind in Kind if not kind.reference and kind is not Kind.OTHER)


class Family(StrEnum):
    """What a designation describes, which decides the schemes that can answer for it."""

    PLAIN = "plain"
    ONE_SIZE = "one-size"
    METRIC_THREAD = "metric-thread"
    UNIFIED_THREAD = "unified-thread"


class Sides(StrEnum):
    BOTH = "both"
    GO = "go"
    NOT_GO = "not-go"
    # The third reference disk, which checks a gap's wear limit. Its readings are entered as GO.
    WEAR = "wear"


class Member(StrEnum):
    GO = "go"
    NOT_GO = "not_go"

    @property
    def label(self) -> str:
        return _("GO") if self is Member.GO else _("NOT GO")

    @property
    def mark(self) -> str:
        """As a designation spells it, in any language."""
        return "GO" if self is Member.GO else "NOT GO"


class Material(StrEnum):
    STEEL = "steel"
    CHROME = "chrome"
    TUNGSTEN_CARBIDE = "tungsten-carbide"
    CHROMIUM_CARBIDE = "chromium-carbide"
    CERAMIC = "ceramic"


class Use(StrEnum):
    WORKSHOP = "workshop"
    INSPECTION = "inspection"
    PURCHASER = "purchaser"
