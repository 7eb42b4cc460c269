from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate
from django.utils.translation import gettext, gettext_lazy

from gauges.words import translate_with


class InventoryConfig(AppConfig):
    name = "inventory"
    verbose_name = gettext_lazy("Register")

    def ready(self) -> None:
        from inventory.database.schema import after_migrate
        from inventory.database.server import allow_for_pooler
        from inventory.languages import sentences

        connection_created.connect(allow_for_pooler)
        sentences.install()
        translate_with(gettext)
        post_migrate.connect(after_migrate, sender=self)
