"""What all forms share. A form only carries text; the function that it feeds says what is wrong with it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from gauges.refusal import Refusal
from inventory.choices import Words, pairs
from inventory.languages import notation


def text(label: Any, hint: Any = "", *, required: bool = False, **attributes: Any) -> forms.CharField:
    widget = forms.TextInput({"autocomplete": "off", **attributes})
    return forms.CharField(label=label, help_text=hint, required=required, widget=widget)


class FigureInput(forms.TextInput):
    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        context = super().get_context(name, value and notation.figures(value), attrs)
        if "placeholder" in (shown := context["widget"]["attrs"]):
            shown["placeholder"] = notation.figures(shown["placeholder"])
        return context


class FigureField(forms.CharField):
    """With a comma or a point, a figure is the same one, and is stored alike."""

    def to_python(self, value: Any) -> str:
        return notation.with_a_point(super().to_python(value) or "")

    def has_changed(self, initial: Any, data: Any) -> bool:
        return self.to_python(initial) != self.to_python(data)


def figure(label: Any, hint: Any = "", **attributes: Any) -> forms.CharField:
    """Text, not a number input, which would refuse a decimal comma or what an instrument sends."""
    widget = FigureInput({"autocomplete": "off", "inputmode": "decimal", **attributes})
    return FigureField(label=label, help_text=hint, required=False, widget=widget)


def lines(label: Any, hint: Any = "", *, required: bool = False) -> forms.CharField:
    return forms.CharField(label=label, help_text=hint, required=required, widget=forms.Textarea({"rows": 2}))


def select(label: Any, words: Words, blank: Any = None, hint: Any = "") -> forms.ChoiceField:
    choices: list[Any] = ([] if blank is None else [("", blank)]) + pairs(words)
    return forms.ChoiceField(label=label, choices=choices, required=False, help_text=hint)


def tick(label: Any, hint: Any = "") -> forms.BooleanField:
    return forms.BooleanField(label=label, help_text=hint, required=False)


def day(label: Any, hint: Any = "", *, required: bool = False) -> forms.DateField:
    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")
    return forms.DateField(
        label=label, help_text=hint, required=required, widget=widget, input_formats=["%Y-%m-%d"]
    )


def password(label: Any, autocomplete: str = "current-password") -> forms.CharField:
    return forms.CharField(
        label=label, strip=False, widget=forms.PasswordInput({"autocomplete": autocomplete})
    )


class ReasonForm(forms.Form):
    reason = lines(_("Reason"), _("It goes into the audit trail."), required=True)


def submitted(request: HttpRequest) -> Any:
    """The data to bind a form to: none unless this is a POST."""
    return request.POST if request.method == "POST" else None


def lay_on(form: forms.BaseForm, refusal: Refusal) -> None:
    for name, message in refusal.problems.items():
        form.add_error(name if name in form.fields else None, message)


@contextmanager
def refusals_to(form: forms.BaseForm) -> Iterator[None]:
    """A refusal becomes the form's errors, and what was typed stays."""
    try:
        yield
    except Refusal as refusal:
        lay_on(form, refusal)


def form_page(
    request: HttpRequest,
    form: forms.BaseForm,
    act: Callable[..., object],
    *,
    back: Any,
    done: str,
    **words: object,
) -> HttpResponse:
    """A page with one small form, whose values go to `act`. `words` are its title, intro and button."""
    if form.is_valid():
        with refusals_to(form):
            act(**form.cleaned_data)
            messages.success(request, done)
            return redirect(back)
    return render(request, "form.html", {"form": form, "back": back.get_absolute_url(), **words})
