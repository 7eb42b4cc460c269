"""Metric threads: sizes (ISO 261) and the pitch diameters of their classes (ISO 965-1)."""

from decimal import Decimal

from gauges.kinds import Feature
from gauges.lengths import MICROMETRE, plain, show_small
from gauges.limits import Step, Zone
from gauges.refusal import Refusal
from gauges.tables import Row, row_with, rows_at, step_words
from gauges.threads.thread import Thread, no_limits
from gauges.words import _


def sized(major: Decimal, pitch: Decimal | None) -> Thread:
    """With no pitch given, it is the coarse one."""
    pitch = row_with("iso261_coarse", "diameter_mm", major).get("pitch_mm") if pitch is None else pitch
    if pitch is None:
        raise Refusal(
            _("M{size} has no coarse pitch. Give the pitch, as in M{size}x1.5.").format(size=plain(major))
        )
    if not 0 < pitch <= major / 3:
        raise Refusal(
            _("{pitch} mm cannot be the pitch of M{size}.").format(pitch=plain(pitch), size=plain(major))
        )
    return Thread(f"M{plain(major)}x{plain(pitch)}", major, pitch)


def _row(thread: Thread, feature: Feature) -> Row:
    name = "iso965_pitch_internal" if feature is Feature.HOLE else "iso965_pitch_external"
    return next((row for row in rows_at(name, thread.major) if row["pitch_mm"] == thread.pitch), {})


def tolerance(thread: Thread, feature: Feature, grade: str) -> Decimal | None:
    """TD2 or Td2."""
    found = _row(thread, feature).get(f"grade{grade}")
    return found and found * MICROMETRE


def pitch_diameters(thread: Thread) -> tuple[Zone, list[Step]]:
    """In a class such as 4g6g, the first half is the pitch diameter's."""
    assert thread.feature
    grade, letter = thread.tolerance_class[0], thread.tolerance_class[1]
    T = tolerance(thread, thread.feature, grade)
    deviation = row_with("iso965_deviations", "pitch_mm", thread.pitch).get(letter)
    if T is None or deviation is None:
        raise no_limits(
            _("ISO 965-1 has no class {name} for {size}.").format(name=grade + letter, size=thread.size)
        )
    start, internal = thread.basic + deviation * MICROMETRE, thread.feature is Feature.HOLE
    row = _("{step}, pitch {pitch} mm").format(
        step=step_words(_row(thread, thread.feature)), pitch=plain(thread.pitch)
    )
    symbols = ("EI", "TD2") if internal else ("es", "Td2")
    figures = f"{symbols[0]} = {show_small(deviation * MICROMETRE)}, {symbols[1]} = {show_small(T)}"
    return Zone(start, start + T) if internal else Zone(start - T, start), [Step("ISO 965-1", row, figures)]
