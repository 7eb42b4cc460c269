"""Adding, renaming and nesting locations."""

from django.contrib import messages
from django.db import transaction
from django.db.models import Count
from django.forms import Form, ModelChoiceField
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inventory.accounts.access import actor_of, allow
from inventory.choices import Role
from inventory.models import Gauge, Location
from inventory.pages import forms
from inventory.register import places


class LocationForm(Form):
    name = forms.text(
        gettext_lazy("Name"), gettext_lazy("No two locations have the same name."), required=True
    )
    parent = ModelChoiceField(
        Location.objects.all(),
        required=False,
        label=gettext_lazy("Lies inside"),
        empty_label=gettext_lazy("No other"),
    )


@allow(Role.ADMIN)
def locations_page(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    location, actor = get_object_or_404(Location, pk=pk) if pk is not None else None, actor_of(request)
    form = LocationForm(
        forms.submitted(request),
        initial={"name": location.name, "parent": location.parent_id} if location else None,
    )
    if form.is_valid():
        with forms.refusals_to(form), transaction.atomic():
            if location and "remove" in request.POST:
                places.remove_location(actor=actor, location=location)
                messages.success(request, _("{name} is removed.").format(name=location.name))
            else:
                saved = places.save_location(actor=actor, location=location, name=form.cleaned_data["name"])
                if location or form.cleaned_data["parent"]:
                    places.place_inside(actor=actor, location=saved, parent=form.cleaned_data["parent"])
                messages.success(request, _("{name} is saved.").format(name=saved.name))
            return redirect("locations")
    counts = dict(Gauge.objects.values_list("location_key").annotate(count=Count("*")).order_by())
    rows = [
        (chain[-1], places.path_of(chain), counts.get(chain[-1].key, 0)) for chain in places.chains().values()
    ]
    return render(request, "site/locations.html", {"form": form, "location": location, "rows": rows})
