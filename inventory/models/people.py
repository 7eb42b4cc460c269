from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from inventory.choices import Role
from inventory.languages import choice


class User(AbstractBaseUser):
    """Rights follow from the role alone, so Django's groups and permissions are left out."""

    username = models.CharField(
        _("user name"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()]
    )
    full_name = models.CharField(
        _("full name"), max_length=150, blank=True, help_text=_("Printed on certificates.")
    )
    email = models.EmailField(_("email"), blank=True)
    role = models.CharField(_("role"), max_length=12, choices=Role, default=Role.VIEWER)
    is_active = models.BooleanField(_("active"), default=True)
    # Empty for the server's default.
    language = models.CharField(
        _("language"), max_length=15, blank=True, default="", db_default="", validators=[choice.validate]
    )

    objects = BaseUserManager()
    USERNAME_FIELD = "username"
    EMAIL_FIELD = "email"

    class Meta:
        verbose_name, verbose_name_plural = _("user"), _("users")

    @property
    def name(self) -> str:
        return self.full_name or self.username

    @property
    def is_staff(self) -> bool:
        return self.is_active and self.role == Role.ADMIN

    def has_perm(self, _permission: str, _obj: object = None) -> bool:
        return self.is_staff

    def has_module_perms(self, _app_label: str) -> bool:
        return self.is_staff


class ApiToken(models.Model):
    user = models.ForeignKey(User, models.PROTECT, related_name="tokens", verbose_name=_("user"))
    name = models.CharField(_("name"), max_length=100)
    # The token's first characters, to tell tokens apart. Only its hash is kept whole.
    start = models.CharField(_("start"), max_length=8)
    sha256 = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(_("created at"), default=timezone.now)
    revoked_at = models.DateTimeField(_("revoked at"), null=True)

    class Meta:
        verbose_name, verbose_name_plural = _("API token"), _("API tokens")
