"""The country codes of ISO 3166-1, from the time zone database."""

from importlib.resources import files

from django.utils.translation import gettext as _

from gauges.refusal import Refusal


def check_country(code: str) -> None:
    table = files("tzdata.zoneinfo").joinpath("iso3166.tab").read_text(encoding="utf-8")
    if code not in {line[:2] for line in table.splitlines() if not line.startswith("#")}:
        message = _(
            "The lab's country {code} is no code of ISO 3166, which the digital certificate needs. "
            "Correct it under Settings: the United Kingdom is GB, for example."
        )
        raise Refusal(message.format(code=code), "lab_country")
