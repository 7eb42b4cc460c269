"""What each location has to hand in: overdue and coming."""

from collections import defaultdict
from datetime import timedelta
from typing import Any

from django.forms import Form
from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inventory.accounts.access import allow
from inventory.choices import Role, Status
from inventory.models import Gauge, Preferences
from inventory.pages import forms
from inventory.pages.sheets import Cell, Part, Stressed, linked, sheet
from inventory.register import places
from inventory.register.usability import answer_for


class DueForm(Form):
    location = forms.select(gettext_lazy("Location"), {}, hint=gettext_lazy("With all that lies inside it."))
    until = forms.day(gettext_lazy("Due until"), required=True)


@allow(Role.VIEWER)
def due_list(request: HttpRequest) -> HttpResponseBase:
    today, days, chains = timezone.localdate(), Preferences.current().due_soon_days, places.chains()
    form = DueForm({"until": today + timedelta(days), **request.GET.dict()})
    field: Any = form.fields["location"]
    field.choices = [
        ("", _("All locations")),
        *((chain[-1].name, places.path_of(chain)) for chain in chains.values()),
    ]
    parts, until = None, None
    if form.is_valid():
        until = form.cleaned_data["until"]
        due = Gauge.objects.filter(due__lte=until).exclude(status=Status.LOST).order_by("due", "sort_key")
        if name := form.cleaned_data["location"]:
            due = due.filter(location_key__in=places.keys_within(name))
        rows: dict[int | None, list[list[Cell]]] = defaultdict(list)
        for gauge in due.iterator(1000):
            what = " ".join(filter(None, (gauge.designation, gauge.description or gauge.kind_words)))
            answer = answer_for(gauge, today, days)
            state = Stressed(answer) if answer.tone == "bad" else str(answer)
            rows[gauge.location_id].append(
                [linked(gauge), what, state, gauge.holder or gauge.at_lab, gauge.due]
            )
        parts = [Part(places.path_of(chain), rows[key]) for key, chain in chains.items()]
        parts.append(Part(_("No location"), rows[None]))
    return sheet(
        request,
        "due-list",
        [_("Number"), _("Size and description"), _("May I use it?"), _("With"), _("Due")],
        parts,
        form=form,
        part_heading=_("Location"),
        title=_("Due list"),
        tabs="register/tabs.html",
        summary=[_("Overdue, or due until {date}.").format(date=until)],
        nothing=_("No gauge is due by then."),
    )
