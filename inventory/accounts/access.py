"""Who may do what. Routes declare a rule, and the functions that change state check the actor again."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _

from inventory.choices import Role
from inventory.models import User

View = TypeVar("View", bound=Callable[..., Any])
_RANK = {role: rank for rank, role in enumerate(Role.values)}


@dataclass(frozen=True)
class Actor:
    name: str
    role: str
    user: User | None = None

    def may(self, role: Role) -> bool:
        return _RANK[self.role] >= _RANK[role]

    def require(self, role: Role) -> None:
        if not self.may(role):
            raise PermissionDenied(
                _("This needs the role {needed}, and yours is {role}.").format(
                    needed=role.value, role=self.role
                )
            )


# Whoever can run commands on the server can read its database too.
COMMAND_LINE = Actor("(command line)", Role.ADMIN)
# For what Gaugebook does by itself.
SYSTEM = Actor("(Gaugebook)", Role.ADMIN)


def actor_for(user: User) -> Actor:
    return Actor(user.username, user.role, user)


def user_of(request: Any) -> User:
    user: User = request.user
    return user


def actor_of(request: Any) -> Actor:
    return actor_for(user_of(request))


@dataclass(frozen=True)
class Access:
    """The least role that may read (GET, HEAD, OPTIONS) and write. None needs no sign-in."""

    read: Role | None
    write: Role | None

    def needs(self, method: str | None) -> Role | None:
        return self.read if method in ("GET", "HEAD", "OPTIONS") else self.write


def allow(role: Role | None, *, write: Role | None = None) -> Callable[[View], View]:
    """Declare a view's rule. A route with none is refused to everyone."""

    def declare(view: View) -> View:
        view.access = Access(role, write or role)  # type: ignore[attr-defined]
        return view

    return declare


public = allow(None)
