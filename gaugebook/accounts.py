"""Signing in, the first admin, password reset, and a user's own account."""

from typing import Any
from urllib.parse import urlsplit

from axes.utils import reset as lift_lockout
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import forms as auth_forms
from django.contrib.auth import login, views
from django.core import signing
from django.core.cache import cache
from django.db import transaction
from django.forms import ChoiceField, EmailField, Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from gaugebook.language import language_of
from gaugebook.middleware import refused
from gauges.refusal import Refusal
from inventory.accounts import audit, people
from inventory.accounts.access import Actor, actor_for, actor_of, allow, public, user_of
from inventory.choices import Role
from inventory.languages import choice
from inventory.models import ApiToken, Preferences, User
from inventory.pages import forms

SETUP_LINK_SECONDS = 24 * 3600
_SETUP = signing.TimestampSigner(salt="first admin")


def setup_path() -> str:
    """Good for a day, and only while there is no admin."""
    return reverse("setup", args=[_SETUP.sign("admin").replace(":", ".")])


class SetupForm(Form):
    username = forms.text(gettext_lazy("User name"), required=True, autofocus=True)
    full_name = forms.text(
        gettext_lazy("Full name"), gettext_lazy("Printed on the certificates that you sign.")
    )
    email = EmailField(
        label=gettext_lazy("Email"), help_text=gettext_lazy("Alerts that nobody else has asked for go here.")
    )
    password = forms.password(gettext_lazy("Password"), "new-password")
    password_again = forms.password(gettext_lazy("Password again"), "new-password")


@public
def setup(request: HttpRequest, token: str) -> HttpResponse:
    spent = _("This link has been used or has expired. Sign in, or run “gaugebook setup_link” for a new one.")
    try:
        _SETUP.unsign(token.replace(".", ":"), max_age=SETUP_LINK_SECONDS)
    except signing.BadSignature:
        return refused(request, spent, 404)
    if people.can_anyone_administer():
        return refused(request, spent, 404)
    form = SetupForm(forms.submitted(request))
    if form.is_valid():
        with forms.refusals_to(form), transaction.atomic():
            entered = dict(form.cleaned_data)
            if entered.pop("password_again") != entered["password"]:
                raise Refusal(_("The two passwords differ."), "password_again")
            # Of two people with the link, the second waits here and then finds an admin.
            Preferences.objects.select_for_update().get_or_create(pk=1)
            if people.can_anyone_administer():
                raise Refusal(spent)
            user = people.save_user(
                actor=Actor("(first start)", Role.ADMIN), role=Role.ADMIN.value, **entered
            )
            if (language := language_of(request)) != settings.LANGUAGE_CODE:
                # Once signed in, people are spoken to as their account says, whatever their browser asks for.
                people.change_own_language(actor=actor_for(user), language=language)
            login(request, user, "django.contrib.auth.backends.ModelBackend")
            return redirect("home")
    return render(
        request,
        "form.html",
        {"form": form, "title": _("Create the admin"), "button": _("Create and sign in")},
    )


class SignIn(views.LoginView):
    template_name = "accounts/sign_in.html"

    def get_context_data(self, **more: Any) -> dict[str, Any]:
        return super().get_context_data(**more) | {"needs_admin": not people.can_anyone_administer()}


def locked_out(request: HttpRequest, *_details: Any) -> HttpResponse:
    return refused(
        request, _("Too many wrong passwords. Try again in 15 minutes, or reset your password."), 429
    )


class _Audited(auth_forms.SetPasswordMixin):  # type: ignore[type-arg]
    def set_password_and_save(
        self, user: User, password_field_name: str = "password1", commit: bool = True
    ) -> User:
        with transaction.atomic():
            super().set_password_and_save(user, password_field_name, commit)
            audit.record(actor_for(user), "password-changed", user.username)
        lift_lockout(username=user.username)
        return user


class NewPasswordForm(_Audited, auth_forms.SetPasswordForm):  # type: ignore[type-arg]
    pass


class ChangePasswordForm(_Audited, auth_forms.PasswordChangeForm):
    pass


class ResetForm(auth_forms.PasswordResetForm):
    def save(self, *_arguments: Any, **more: Any) -> None:
        """The link is built from the site's own address, never from the request's Host. One mail a minute."""
        site = urlsplit(Preferences.current().base_url)
        more |= {"domain_override": site.netloc, "use_https": site.scheme == "https"}
        if cache.add(f"reset:{hash(self.cleaned_data['email'].lower())}", True, 60):
            super().save(**more)

    def send_mail(
        self,
        subject_template_name: str,
        email_template_name: str,
        context: dict[str, Any],
        *more: Any,
        **named: Any,
    ) -> None:
        with choice.speaking(context["user"].language):
            super().send_mail(subject_template_name, email_template_name, context, *more, **named)


def _words(title: object, button: object, intro: object = "") -> dict[str, Any]:
    return {"template_name": "form.html", "extra_context": {"title": title, "button": button, "intro": intro}}


class _Telling:
    done: Any = ""

    def form_valid(self, form: Any) -> HttpResponse:
        messages.success(self.request, self.done)  # type: ignore[attr-defined]
        return super().form_valid(form)  # type: ignore[misc,no-any-return]


class Reset(_Telling, views.PasswordResetView):
    form_class, success_url = ResetForm, reverse_lazy("sign-in")
    email_template_name, subject_template_name = "mails/reset.txt", "mails/reset_subject.txt"
    done = gettext_lazy("If that address is a user's, a link is on its way.")

    def dispatch(self, request: HttpRequest, *arguments: Any, **more: Any) -> Any:
        if not settings.SENDS_MAIL:
            return refused(
                request,
                _(
                    "No mail server is set. Ask an admin for a new password, or run “gaugebook "
                    "changepassword”."
                ),
                200,
            )
        return super().dispatch(request, *arguments, **more)


class NewPassword(_Telling, views.PasswordResetConfirmView):
    form_class, success_url = NewPasswordForm, reverse_lazy("sign-in")
    done = gettext_lazy("Your password is set. Sign in with it.")


class ChangePassword(_Telling, views.PasswordChangeView):
    form_class, success_url = ChangePasswordForm, reverse_lazy("account")
    done = gettext_lazy("Your password is changed.")


sign_in = public(SignIn.as_view())
sign_out = public(views.LogoutView.as_view())
reset = public(Reset.as_view(**_words(gettext_lazy("Reset your password"), gettext_lazy("Mail me a link"))))
new_password = public(
    NewPassword.as_view(**_words(gettext_lazy("Choose a new password"), gettext_lazy("Set password")))
)
change_password = allow(Role.VIEWER)(
    ChangePassword.as_view(**_words(gettext_lazy("Change your password"), gettext_lazy("Change password")))
)


class AddressForm(Form):
    email = EmailField(label=gettext_lazy("Email"), required=False)


class LanguageForm(Form):
    language = ChoiceField(
        label=gettext_lazy("Language of your pages and mails"), choices=choice.choices, required=False
    )


class TokenForm(Form):
    name = forms.text(gettext_lazy("What it is for"), required=True)


@allow(Role.VIEWER)
@never_cache
def account(request: HttpRequest) -> HttpResponse:
    user, actor, secret = user_of(request), actor_of(request), ""
    address = AddressForm(request.POST if "email" in request.POST else None, initial={"email": user.email})
    token = TokenForm(request.POST if "name" in request.POST else None)
    language = LanguageForm(
        request.POST if "language" in request.POST else None, initial={"language": user.language}
    )
    if language.is_valid():
        people.change_own_language(actor=actor, **language.cleaned_data)
        with choice.speaking(user.language):
            messages.success(request, _("Your language is saved."))
        return redirect("account")
    if address.is_valid():
        with forms.refusals_to(address):
            people.change_own_email(actor=actor, **address.cleaned_data)
            messages.success(request, _("Your address is saved."))
            return redirect("account")
    if token.is_valid():
        with forms.refusals_to(token):
            secret, token = people.create_token(actor=actor, user=user, **token.cleaned_data), TokenForm()
    context = {"address": address, "token": token, "secret": secret, "tokens": user.tokens.order_by("-id")}
    return render(request, "accounts/account.html", context | {"language_form": language})


@allow(Role.VIEWER)
@require_POST
def revoke_token(request: HttpRequest, pk: int) -> HttpResponse:
    people.revoke_token(actor=actor_of(request), token=get_object_or_404(ApiToken, pk=pk))
    return redirect("account")
