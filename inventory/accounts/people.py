"""Users and their API tokens."""

import hashlib
import secrets
from dataclasses import replace

from django.contrib.auth import password_validation
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from gauges.refusal import Refusal
from inventory import values
from inventory.accounts import audit
from inventory.accounts.access import Actor
from inventory.choices import Role
from inventory.languages import choice
from inventory.models import ApiToken, User


def refusal_from(error: ValidationError, field: str = "") -> Refusal:
    problems = error.message_dict if hasattr(error, "error_dict") else {field: error.messages}
    return Refusal.of({name: " ".join(messages) for name, messages in problems.items()})


def can_anyone_administer() -> bool:
    return any(user.has_usable_password() for user in User.objects.filter(role=Role.ADMIN, is_active=True))


@transaction.atomic
def save_user(
    *,
    actor: Actor,
    user: User | None = None,
    username: str,
    role: str,
    email: str = "",
    full_name: str = "",
    is_active: bool = True,
    password: str = "",
) -> User:
    """Add a user, or change one. A new user with no password works by API token alone."""
    actor.require(Role.ADMIN)
    admins = list(
        User.objects.select_for_update(no_key=True).filter(role=Role.ADMIN, is_active=True).order_by("pk")
    )
    stored = User.objects.get(pk=user.pk) if user and user.pk else User()
    is_new = stored.pk is None
    wanted = values.read_all(
        dict.fromkeys(("username", "role", "email", "full_name"), values.text(254)),
        {"username": username, "role": role, "email": email, "full_name": full_name},
    ) | {"is_active": is_active}
    changes: dict[str, object] = {
        name: value if is_new else [getattr(stored, name), value]
        for name, value in wanted.items()
        if is_new or getattr(stored, name) != value
    }
    for name, value in wanted.items():
        setattr(stored, name, value)
    if User.objects.filter(username__iexact=stored.username).exclude(pk=stored.pk).exists():
        raise Refusal(_("There is already a user named {name}.").format(name=stored.username), "username")
    if admins == [stored] and not stored.is_staff:
        raise Refusal(_("This is the last admin. Make someone else an admin first."), "role")
    try:
        stored.full_clean(exclude=["password"])
        if password:
            password_validation.validate_password(password, stored)
    except ValidationError as error:
        raise refusal_from(error, "password") from None
    if password or is_new:
        stored.set_password(password or None)
        changes["password"] = "set" if password else "none"
    stored.save()
    if changes:
        audit.record(actor, "user-added" if is_new else "user-changed", stored.username, changes)
    return stored


def change_own_email(*, actor: Actor, email: str) -> User:
    """Users change this, their language and their password for themselves, and nothing else."""
    user = actor.user
    assert user
    kept = {"username": user.username, "role": user.role, "full_name": user.full_name}
    return save_user(actor=replace(actor, role=Role.ADMIN), user=user, email=email, **kept, is_active=True)


@transaction.atomic
def change_own_language(*, actor: Actor, language: str) -> None:
    """Empty for the server's default."""
    user = actor.user
    assert user
    language = values.read_all({"language": values.Choice(choice.offered())}, {"language": language})[
        "language"
    ]
    if language != user.language:
        audit.record(actor, "user-changed", user.username, {"language": [user.language, language]})
        user.language = language
        user.save(update_fields=["language"])


def language_at(address: str) -> str:
    """Of the mails to this address. Empty for the server's default."""
    chosen = User.objects.filter(email__iexact=address, is_active=True).exclude(language="")
    return chosen.order_by("pk").values_list("language", flat=True).first() or ""


def _hashed(secret: str) -> str:
    # A token is 256 random bits, so a slow hash would add nothing.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def _require_owner(actor: Actor, user: User) -> None:
    if actor.user != user:
        actor.require(Role.ADMIN)


@transaction.atomic
def create_token(*, actor: Actor, user: User, name: str) -> str:
    """Returns the token itself, which is never shown again."""
    _require_owner(actor, user)
    name = values.read_all({"name": values.text(100)}, {"name": name})["name"]
    secret = f"gb_{secrets.token_hex(32)}"
    ApiToken.objects.create(user=user, name=name, start=secret[:8], sha256=_hashed(secret))
    audit.record(actor, "token-created", user.username, {"name": name, "start": secret[:8]})
    return secret


@transaction.atomic
def revoke_token(*, actor: Actor, token: ApiToken) -> None:
    _require_owner(actor, token.user)
    if ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        audit.record(actor, "token-revoked", token.user.username, {"name": token.name, "start": token.start})


def user_for_token(secret: str) -> User | None:
    return User.objects.filter(
        is_active=True, tokens__sha256=_hashed(secret), tokens__revoked_at=None
    ).first()
