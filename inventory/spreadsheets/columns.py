"""Which column holds what, and what a cell's words mean."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache

from django.utils.translation import gettext as _

from gauges.refusal import Refusal

# A column that an export adds and an import works out again.
COMPUTED = "(computed)"
# What people put in a cell to say that there is no date or reading.
NOTHING = frozenset({"-", "–", "--", "n/a", "na", "none", "entfällt"})
# Stands for a formula whose result the workbook does not hold.
NO_VALUE = "#NO-STORED-VALUE"
_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ı": "i", "ł": "l", "#": " no ", "№": " no "})
_EXCEL_ERROR = re.compile(r"#(NAME\?|VALUE!|WERT!|REF!|BEZUG!|DIV/0!|N/A|NV|NUM!|ZAHL!|NULL!|#+)")
_SCIENTIFIC = re.compile(r"\d(?:[.,]\d+)?E\+\d+")


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """Small letters with no accents and digits, apart by single spaces, with "gage" as "gauge"."""
    spelled = unicodedata.normalize("NFC", text).casefold().translate(_SPELLED_OUT)
    if not spelled.isascii():
        spelled = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spelled))
    return " ".join(re.findall(r"[^\W_]+", spelled)).replace("gage", "gauge")


def squeezed(text: str) -> str:
    return words(text).replace(" ", "")


def aliases(table: Mapping[str, str]) -> dict[str, str]:
    """From {code: "its other names"} to {squeezed name: code}.

    Earlier names of a code are the better ones.
    """
    return {squeezed(name): code for code, names in table.items() for name in (code, *names.split())}


def guess(headings: Sequence[str], known: Mapping[str, str]) -> list[str]:
    """A field, or nothing, for each heading. Of two columns for one field, the better named takes it."""
    rank = {name: place for place, name in enumerate(known)}
    names = []
    for heading in headings:
        whole, without_unit = (
            squeezed(heading[:200]),
            squeezed(re.sub(r"[(\[]\s*mm\s*[)\]]", "", heading[:200])),
        )
        names.append(whole if whole in known else without_unit)
    mapping = [""] * len(headings)
    for place in sorted((p for p, name in enumerate(names) if name in known), key=lambda p: rank[names[p]]):
        if known[names[place]] == COMPUTED or known[names[place]] not in mapping:
            mapping[place] = known[names[place]]
    return mapping


def translate(row: dict[str, str], choices: Mapping[str, Mapping[str, str]]) -> None:
    """Turn people's words into codes. A word that is not known stays, for the rule to refuse by name."""
    for name in choices.keys() & row.keys():
        row[name] = choices[name].get(squeezed(row[name]), row[name])


YES_OR_NO = aliases({"yes": "y true 1 x ja j wahr", "no": "n false 0 nein falsch"})


def name_damage(field: str, cell: str) -> None:
    """Refuse what Excel has made of a value by itself."""
    if cell == NO_VALUE:
        raise Refusal(
            _("This is a formula with no stored value. Open the workbook, and save it again."),
            field,
        )
    if _EXCEL_ERROR.fullmatch(cell):
        raise Refusal(
            _(
                "Excel shows an error here, perhaps having taken a leading + or - for a formula. "
                "Format the column as Text and type it again."
            ),
            field,
        )
    is_size = field in ("designation", "nominal")
    if ((is_size or field in ("number", "gauge", "serial")) and _SCIENTIFIC.fullmatch(cell.upper())) or (
        is_size and re.fullmatch(r"\d+0{5}", cell)
    ):
        raise Refusal(
            _(
                "Excel has turned this into a number, as it does with 10E9 or with many digits. "
                "Format the column as Text and type it again."
            ),
            field,
        )
    if is_size and re.fullmatch(r"\d{4}-\d\d-\d\d|\d\d?[-. ]+[A-Za-zä]{3}|[A-Za-zä]{3}[- ]\d\d", cell):
        raise Refusal(
            _("Excel has turned this into a date. Format the column as Text and type it again."), field
        )
