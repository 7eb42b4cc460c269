"""The Django admin. It saves through the same functions as the pages, and deletes nothing."""

from typing import TYPE_CHECKING, Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from gauges.refusal import Refusal
from inventory.accounts import people
from inventory.accounts.access import Actor, actor_of
from inventory.models import ApiToken, Gauge, Location, User
from inventory.pages.forms import lay_on
from inventory.pages.gauge_form import GaugeForm
from inventory.register import lookup, places

if TYPE_CHECKING:
    ModelAdmin = admin.ModelAdmin[Any]
    ModelForm = forms.ModelForm[Any]
else:
    ModelAdmin = admin.ModelAdmin
    ModelForm = forms.ModelForm


class FunctionForm(ModelForm):
    """Its values go to a function, and never straight onto the instance."""

    refusal: Refusal | None = None

    def _post_clean(self) -> None:
        if self.refusal:
            lay_on(self, self.refusal)

    def apply(self, actor: Actor) -> Any:
        raise NotImplementedError


class Plain(ModelAdmin):
    """Django's own log is not kept: the audit trail is the one record of changes."""

    show_full_result_count = False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def log_addition(self, *_arguments: Any) -> Any:
        return None

    log_change = log_addition  # type: ignore[assignment]

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        return (
            redirect("gauge-audit", object_id)
            if self.model is Gauge and object_id.isdecimal()
            else redirect("audit")
        )


class ReadOnly(Plain):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class ThroughFunction(Plain):
    def changeform_view(self, request: HttpRequest, *arguments: Any, **more: Any) -> HttpResponse:
        try:
            return super().changeform_view(request, *arguments, **more)
        except Refusal as refusal:
            # The attempt was rolled back. A second pass shows the form again, with the refusal on it.
            request.META["gaugebook.refusal"] = refusal
            return super().changeform_view(request, *arguments, **more)

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **more: Any) -> Any:
        form: Any = super().get_form(request, obj, change, **more)
        form.refusal = request.META.get("gaugebook.refusal")
        return form

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        obj.pk = form.apply(actor_of(request)).pk
        obj.refresh_from_db()


class GaugeAdminForm(GaugeForm, FunctionForm):
    def __init__(self, *arguments: Any, **more: Any) -> None:
        super().__init__(*arguments, **more)
        self.start_from(self.instance if self.instance.pk else None)


@admin.register(Gauge)
class GaugeAdmin(ThroughFunction):
    form = GaugeAdminForm
    fields = ["number", *(name for name in GaugeForm.base_fields if name != "number")]
    list_display = ["number", "designation", "kind", "location", "use", "status", "due"]
    list_filter = ["status", "kind", "use", "location"]
    list_select_related = ["location"]
    search_fields = ["search_text"]
    ordering = ["sort_key"]

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Any], search_term: str
    ) -> tuple[QuerySet[Any], bool]:
        return lookup.matching(queryset, search_term), False


class LocationForm(FunctionForm):
    def apply(self, actor: Actor) -> Location:
        saved = places.save_location(actor=actor, location=self.instance, name=self.cleaned_data["name"])
        places.place_inside(actor=actor, location=saved, parent=self.cleaned_data["parent"])
        return saved


@admin.register(Location)
class LocationAdmin(ThroughFunction):
    form = LocationForm
    search_fields = ["name"]


class UserForm(FunctionForm):
    new_password = forms.CharField(
        label=_("New password"),
        required=False,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text=_("Empty keeps the present one. A new user with none cannot sign in."),
    )

    def apply(self, actor: Actor) -> User:
        entered = dict(self.cleaned_data)
        return people.save_user(
            actor=actor, user=self.instance, password=entered.pop("new_password"), **entered
        )


@admin.register(User)
class UserAdmin(ThroughFunction):
    form = UserForm
    fields = ["username", "full_name", "email", "role", "is_active", "new_password"]
    list_display = ["username", "full_name", "email", "role", "is_active", "last_login"]
    list_filter = ["role", "is_active"]
    search_fields = ["username", "full_name", "email"]


@admin.register(ApiToken)
class ApiTokenAdmin(ReadOnly):
    fields = ("start", "name", "user", "created_at", "revoked_at")
    list_display = fields
    actions = ["revoke"]

    @admin.action(description=_("Revoke the selected tokens"))
    def revoke(self, request: HttpRequest, tokens: QuerySet[ApiToken]) -> None:
        for token in tokens:
            people.revoke_token(actor=actor_of(request), token=token)
