"""What a scanner meant. It presses keys, so Caps Lock or another keyboard layout changes what arrives."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from urllib.parse import unquote_plus

_LINK = re.compile(r"/g/\?n=([^&]*)", re.IGNORECASE)
_US = "1234567890-=;/.,mqwyza!@#$%^&*()_+:?"
# What the same keys give. The letters that are not listed lie where the US layout has them.
_LAYOUTS = {
    "German": '1234567890ß´ö-.,mqwzya!"§$%&/()=?`Ö_',
    "German, Caps Lock": '!"§$%&/()=?´Ö-:;mqwzya1234567890ß`ö_',
    "Swiss": "1234567890'^ö-.,mqwzya+\"*ç%&/()=?`é_",
    "Swedish": '1234567890+´ö-.,mqwyza!"#¤%&/()=?`Ö_',
    "Spanish": "1234567890'¡ñ-.,mqwyza!\"·$%&/()=?¿Ñ_",
    "Italian": "1234567890'ìò-.,mqwyza!\"£$%&/()=?^ç_",
    "Turkish": "1234567890*-ş.çömqwyza!'^+%&/()=?_Ş:",
    "French": "&é\"'(-è_çà)=m!:;,azywq1234567890°+M§",
    "French, Caps Lock": "1234567890°+M§/.?azywq&é\"'(-è_çà)=m!",
}
# Further keys that a scanner presses when it is set to one of these.
_SHIFTED = {"German": {ord(">"): ":"}, "French": {ord(">"): "/", ord("<"): ".", ord("M"): "?"}}
_RUSSIAN = ("фисвуапршолдьтщзйкыегмцчня.,юЖ?", "abcdefghijklmnopqrstuvwxyz/?.:&")
# A dead key joins the letter that follows it.
_DEAD_KEYS = {"\u0301": "´", "\u0302": "^"}


def _table(arrived: str, meant: str) -> dict[int, str]:
    """Numbers know no case, so a letter stands for its capital too."""
    pairs = list(zip(arrived, meant, strict=True))
    cased = {ord(other): b for a, b in pairs for other in (a.upper(), a.lower()) if len(other) == 1}
    return cased | {ord(a): b for a, b in pairs}


@cache
def _tables() -> list[dict[int, str]]:
    """For a US scanner on each layout, and for a scanner set to each on a US layout."""
    found = [_table(keys, _US) for keys in _LAYOUTS.values()]
    return [
        *found,
        _table(*_RUSSIAN),
        *(_table(_US, keys) | _SHIFTED[name] for name, keys in _LAYOUTS.items() if name in _SHIFTED),
    ]


def _with_dead_key_apart(typed: str) -> str:
    def apart(found: re.Match[str]) -> str:
        letter, *marks = list(unicodedata.normalize("NFD", found[0]))
        return _DEAD_KEYS[marks[0]] + letter if marks and marks[0] in _DEAD_KEYS else found[0]

    return re.sub(r"(?<=_[nN])\w", apart, typed)


def _retyped(typed: str) -> Iterator[str]:
    for table in _tables():
        yield _with_dead_key_apart(typed).translate(table)


def number_in(link: str) -> str:
    """Nothing unless it is a label's link."""
    found = _LINK.search(link)
    return unquote_plus(found[1].replace("%00", "")) if found else ""


def is_link(typed: str) -> bool:
    return "://" in typed or any(map(number_in, _retyped(typed)))


def other_readings(typed: str) -> set[str]:
    """The numbers that it may stand for. Plain text may be a typing slip, and is left as it is."""
    from_links = set(filter(None, map(number_in, _retyped(typed))))
    return from_links if from_links or typed.isascii() else set(_retyped(typed))
