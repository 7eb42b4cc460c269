"""Adding people, and changing their roles."""

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.forms import Form
from django.forms.models import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inventory.accounts import people
from inventory.accounts.access import actor_of, allow
from inventory.choices import Role
from inventory.models import User
from inventory.pages import forms

RIGHTS = {
    Role.VIEWER: gettext_lazy(
        "Reads, prints and exports everything, and subscribes to alerts. For auditors."
    ),
    Role.OPERATOR: gettext_lazy("Also issues and returns gauges, reports damage, and acknowledges alerts."),
    Role.TECHNICIAN: gettext_lazy("Also calibrates and signs, and moves, quarantines and sends out gauges."),
    Role.ADMIN: gettext_lazy(
        "Also registers, imports, releases and retires gauges, and keeps people and settings."
    ),
}


class PersonForm(Form):
    username = forms.text(gettext_lazy("User name"), required=True)
    full_name = forms.text(gettext_lazy("Full name"), gettext_lazy("Printed on certificates."))
    email = forms.text(gettext_lazy("Email"), gettext_lazy("For alerts."))
    role = forms.select(gettext_lazy("Role"), dict(Role.choices))
    password = forms.password(gettext_lazy("New password"), "new-password")
    is_active = forms.tick(
        gettext_lazy("Active"), gettext_lazy("People are never deleted. Untick this when someone leaves.")
    )


@allow(Role.ADMIN)
def people_page(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    person = get_object_or_404(User, pk=pk) if pk is not None else None
    initial = (
        model_to_dict(person, exclude=["password"]) if person else {"is_active": True, "role": Role.OPERATOR}
    )
    form = PersonForm(forms.submitted(request), initial=initial)
    form.fields["password"].required = False
    form.fields["password"].help_text = (
        _("Empty keeps the present one.")
        if person
        else _("With none, this person gets alerts but cannot sign in.")
    )
    if form.is_valid():
        with forms.refusals_to(form):
            saved = people.save_user(actor=actor_of(request), user=person, **form.cleaned_data)
            if saved == request.user:
                update_session_auth_hash(request, saved)
            messages.success(request, _("{name} is saved.").format(name=saved.name))
            return redirect("home" if saved == request.user and not saved.is_staff else "people")
    context = {
        "form": form,
        "person": person,
        "people": User.objects.order_by("-is_active", "username"),
        "rights": [(role.label, text) for role, text in RIGHTS.items()],
    }
    return render(request, "site/people.html", context)
