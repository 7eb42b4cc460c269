"""The page that lists the items whose text would give them limits, and converts the ticked ones."""

from itertools import islice

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from inventory import values
from inventory.accounts.access import actor_of, allow
from inventory.choices import KINDS, Role
from inventory.printing.limit_rows import member_rows
from inventory.register import converting
from inventory.spreadsheets import vocabulary

# A page ends at whichever comes first.
MOST_LISTED, MOST_READ = 200, 2000
_ID = values.whole(0, 10**12)


def _convert(request: HttpRequest) -> HttpResponse:
    ticked = [value.partition(":") for value in request.POST.getlist("item")[:MOST_LISTED]]
    seen = {_ID(pk) or 0: key for pk, _colon, key in ticked}
    if n := len(converting.convert_items(actor=actor_of(request), seen=seen)):
        text = ngettext("{n} item now has limits.", "{n} items now have limits.", n)
        messages.success(request, text.format(n=n))
    else:
        messages.warning(request, _("Tick the items to convert."))
    return redirect(request.get_full_path())


@allow(Role.ADMIN)
def convert(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        return _convert(request)
    vocabulary.refresh()
    after = _ID(request.GET.get("after")) or 0
    items = list(converting.without_limits().filter(pk__gt=after).order_by("pk")[:MOST_READ])
    read = ((item, converting.reading_of(item)) for item in items)
    listed = list(islice((pair for pair in read if pair[1]), MOST_LISTED))
    last = listed[-1][0] if len(listed) == MOST_LISTED else items[-1] if len(items) == MOST_READ else None
    found = [answer for _item, answer in listed if not isinstance(answer, str)]
    by_hand = [(item, why) for item, why in listed if isinstance(why, str)]
    rows = [
        (
            conversion,
            KINDS[conversion.limits.kind],
            [row for row in member_rows(conversion.limits) if row.member],
        )
        for conversion in found
    ]
    return render(request, "register/convert.html", {"rows": rows, "by_hand": by_hand, "last": last})
