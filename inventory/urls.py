from django.urls import path

from inventory.pages import calculator, converting, desk, imports, plans, register, site, timeline

urlpatterns = [
    path("g/", register.find, name="find"),
    path("gauges/", register.gauge_list, name="gauges"),
    path("gauges/new/", register.edit, name="gauge-new"),
    path("gauges/convert/", converting.convert, name="gauges-convert"),
    path("gauges/preview/", register.preview, name="gauge-preview"),
    path("gauges/export.<slug:form>", register.export, name="gauges-export"),
    path("gauges/labels.pdf", register.label_sheet, name="labels"),
    path("gauges/<int:pk>/edit/", register.edit, name="gauge-edit"),
    path("gauges/<int:pk>/status/", register.status, name="gauge-status"),
    path("gauges/<int:pk>/extend/", register.extend, name="gauge-extend"),
    path("gauges/<int:pk>/audit/", site.audit_trail, name="gauge-audit"),
    path("gauges/<int:pk>/timeline/", timeline.timeline_page, name="gauge-timeline"),
    path("events/<int:pk>/withdraw/", timeline.withdraw, name="event-withdraw"),
    path("upgrade/", timeline.upgrade_notes, name="upgrade-notes"),
    path("plans/", plans.plan_list, name="test-plans"),
    path("plans/new/", plans.edit, name="test-plan-new"),
    path("plans/<int:pk>/", plans.plan_page, name="test-plan"),
    path("plans/<int:pk>/edit/", plans.edit, name="test-plan-edit"),
    path("plans/<int:pk>/delete/", plans.delete, name="test-plan-delete"),
    path("desk/", desk.desk, name="desk"),
    path("calculator/", calculator.calculator, name="calculator"),
    path("calculator/order/", calculator.order_sheet, name="order-sheet"),
    path("imports/", imports.upload, name="imports"),
    path("imports/<slug:subject>-template.<slug:form>", imports.template, name="import-template"),
    path("imports/<uuid:pk>/", imports.job_page, name="import"),
    path("imports/<uuid:pk>/rejects.csv", imports.rejects, name="import-rejects"),
    path("audit/", site.audit_trail, name="audit"),
    path("settings/", site.preferences, name="settings"),
]
