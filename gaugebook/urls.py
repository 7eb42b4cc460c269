from django.contrib import admin
from django.contrib.auth.models import Group
from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from calibration.api import reports
from calibration.api import views as lab
from gaugebook import accounts, health
from inventory.accounts.access import public
from inventory.api import dispatches, plans
from inventory.api import views as register

admin.site.site_header = admin.site.site_title = "Gaugebook"
admin.site.unregister(Group)
handler403 = "gaugebook.middleware.forbidden"
handler404 = "gaugebook.middleware.not_found"

router = SimpleRouter()
for name, viewset in (
    ("gauges", lab.Gauges),
    ("calibrations", lab.Calibrations),
    ("alerts", lab.Alerts),
    ("reviews", lab.Reviews),
    ("plans", plans.Plans),
    ("dispatches", dispatches.Dispatches),
    ("movements", register.Movements),
    ("locations", register.Locations),
    ("audit", register.Audit),
):
    router.register(name, viewset, f"api-{name}")

api = [
    path("limits/", register.Limits.as_view(), name="api-limits"),
    path("calibrations/<int:pk>/certificate.pdf", lab.CertificatePdf.as_view(), name="api-certificate-pdf"),
    path("calibrations/<int:pk>/certificate.xml", lab.CertificateXml.as_view(), name="api-certificate-xml"),
    path("attachments/<int:pk>/", lab.AttachmentFile.as_view(), name="api-attachment"),
    path("reports/punctuality/", reports.Punctuality.as_view(), name="api-punctuality"),
    path("schema/", public(SpectacularAPIView.as_view(throttle_classes=[])), name="schema"),
    path(
        "docs/",
        public(SpectacularSwaggerSplitView.as_view(throttle_classes=[], template_name="site/api.html")),
        name="api-docs",
    ),
    *router.urls,
]

urlpatterns = [
    path("", include("calibration.urls")),
    path("", include("inventory.urls")),
    path("api/v1/", include(api)),
    path("healthz", health.healthz, name="healthz"),
    path("setup/<str:token>/", accounts.setup, name="setup"),
    path("sign-in/", accounts.sign_in, name="sign-in"),
    path("sign-out/", accounts.sign_out, name="sign-out"),
    path("reset/", accounts.reset, name="reset"),
    path("reset/<str:uidb64>/<str:token>/", accounts.new_password, name="new-password"),
    path("account/", accounts.account, name="account"),
    path("account/password/", accounts.change_password, name="change-password"),
    path("account/tokens/<int:pk>/revoke/", accounts.revoke_token, name="revoke-token"),
    path("admin/", admin.site.urls),
]
