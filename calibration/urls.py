from django.urls import path

from calibration.pages import alerts, entry, gauge, home, records, reviews, wear

urlpatterns = [
    path("", home.home, name="home"),
    path("gauges/<int:pk>/", gauge.gauge_page, name="gauge"),
    path("gauges/<int:pk>/renew/", gauge.renew, name="gauge-renew"),
    path("gauges/<int:pk>/member/", gauge.change_member, name="gauge-member"),
    path("gauges/<int:pk>/interval/", gauge.accept_interval, name="gauge-interval"),
    path("gauges/<int:pk>/calibrate/", entry.calibrate, name="gauge-calibrate"),
    path("gauges/<int:pk>/verdict/", entry.live_verdict, name="gauge-verdict"),
    path("gauges/<int:pk>/size/", wear.size_list, name="gauge-size"),
    path("gauges/<int:pk>/swap/<int:other>/", wear.swap, name="gauge-swap"),
    path("calibrate/", entry.pick, name="calibrate"),
    path("calibrations/", records.calibration_list, name="calibrations"),
    path("calibrations/export.<slug:form>", records.export, name="calibrations-export"),
    path("calibrations/<int:pk>/", records.calibration_page, name="calibration"),
    path("calibrations/<int:pk>/correct/", entry.correct, name="calibration-correct"),
    path("calibrations/<int:pk>/void/", records.void, name="calibration-void"),
    path("calibrations/<int:pk>/undo/", records.undo, name="calibration-undo"),
    path("calibrations/<int:pk>/accept/", records.accept, name="calibration-accept"),
    path("calibrations/<int:pk>/sign/", records.sign, name="calibration-sign"),
    path("calibrations/<int:pk>/attach/", records.attach, name="calibration-attach"),
    path(
        "calibrations/<int:pk>/certificate.pdf", records.certificate, {"form": "pdf"}, name="certificate-pdf"
    ),
    path(
        "calibrations/<int:pk>/certificate.xml", records.certificate, {"form": "xml"}, name="certificate-xml"
    ),
    path("attachments/<int:pk>/", records.attachment, name="attachment"),
    path("reviews/", reviews.review_list, name="reviews"),
    path("reviews/<int:pk>/", reviews.review_page, name="review"),
    path("alerts/", alerts.alert_list, name="alerts"),
    path("alerts/<int:pk>/acknowledge/", alerts.acknowledge, name="acknowledge"),
    path("alerts/mails/", alerts.mail_list, name="mails"),
    path("alerts/mails/<int:pk>/", alerts.mail_page, name="mail"),
    path("alerts/subscriptions/", alerts.subscriptions, name="subscriptions"),
    path("alerts/subscriptions/<int:pk>/end/", alerts.unsubscribe, name="unsubscribe"),
    path("wear/", wear.plan_page, name="plan"),
    path("wear/plan.<slug:form>", wear.plan_export, name="plan-export"),
    path("wear/backtest/", wear.backtest, name="backtest"),
    path("wear/sizes/", wear.size_list, name="sizes"),
    path("wear/dispute/", wear.dispute, name="dispute"),
]
