"""The one settings module. What a site may set comes from the environment: see docs/operations.md."""

import os
from datetime import timedelta
from pathlib import Path
from urllib.parse import urlsplit

import fontpkg_inter

from gaugebook import environment as env

env.load_file()
DEMO = bool(env.text("GAUGEBOOK_DEMO"))
if DEMO:
    # Simulated gauges must never reach a real register, or anyone's inbox.
    for _name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "GAUGEBOOK_URL", "GAUGEBOOK_ALERT_TO"):
        os.environ.pop(_name, None)
    SESSION_COOKIE_NAME = "demo_session"

DATA_DIR = env.data_dir() / "demo" if DEMO else env.data_dir()
SECRET_KEY = env.secret_key(DATA_DIR)
DEBUG = False
DATABASES = {"default": env.database(DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
TIME_ZONE = env.time_zone()
LANGUAGE_CODE = env.language()
LOCALE_PATHS = [DATA_DIR / "locale"]

GAUGEBOOK_URL = env.site_url()
GAUGEBOOK_SCHEME = env.scheme()
GAUGEBOOK_ALERT_TO = env.addresses("GAUGEBOOK_ALERT_TO")
GAUGEBOOK_TICK_SECONDS = env.whole("GAUGEBOOK_TICK_SECONDS", 15)
GAUGEBOOK_LEASE_SECONDS = env.whole("GAUGEBOOK_LEASE_SECONDS", 300)
GAUGEBOOK_ATTACHMENT_MB = env.whole("GAUGEBOOK_ATTACHMENT_MB", 20)
GAUGEBOOK_API_PER_MINUTE = env.whole("GAUGEBOOK_API_PER_MINUTE", 6000)
GAUGEBOOK_IMPORTERS = {
    "gauges": "inventory.spreadsheets.gauges_in.GaugeImporter",
    "calibrations": "calibration.spreadsheets.calibrations_in.CalibrationImporter",
}

INSTALLED_APPS = [
    "gaugebook",
    "inventory",
    "calibration",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "gaugebook.language.Language",
    "gaugebook.middleware.Bounds",
    "django.middleware.common.CommonMiddleware",
    "gaugebook.middleware.AccessRules",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "gaugebook.urls"
WSGI_APPLICATION = "gaugebook.wsgi.application"

# Inside the package when installed from a wheel, beside it in a checkout.
_PACKAGE = Path(__file__).resolve().parent
TEMPLATES_DIR = _PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent / "templates"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [TEMPLATES_DIR],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "inventory.templatetags.gaugebook",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "gaugebook.frame.context",
            ],
        },
    }
]
FORMAT_MODULE_PATH = "gaugebook.formats"
STATIC_URL = "/static/"
STATICFILES_DIRS = [("fonts", fontpkg_inter.ROOT / "files")]
# Static files are served from where they are installed, so there is no collectstatic step.
WHITENOISE_USE_FINDERS = True

AUTH_USER_MODEL = "inventory.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL, LOGIN_REDIRECT_URL, LOGOUT_REDIRECT_URL = "sign-in", "home", "sign-in"
PASSWORD_RESET_TIMEOUT = 3600
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_CALLABLE = "gaugebook.accounts.locked_out"
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False
AXES_VERBOSE = False

ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *env.listed("GAUGEBOOK_ALLOWED_HOSTS")]
if GAUGEBOOK_URL:
    ALLOWED_HOSTS.append(urlsplit(GAUGEBOOK_URL).hostname or "")
    CSRF_TRUSTED_ORIGINS = [GAUGEBOOK_URL]
if GAUGEBOOK_URL.startswith("https:"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

_EMAIL = env.email()
SENDS_MAIL = bool(_EMAIL)
EMAIL_BACKEND = (
    f"{'inventory.accounts.mail' if SENDS_MAIL else 'django.core.mail.backends.dummy'}.EmailBackend"
)
EMAIL_HOST, EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = (
    _EMAIL.get(f"EMAIL_HOST{end}") or "" for end in ("", "_USER", "_PASSWORD")
)
EMAIL_USE_TLS, EMAIL_USE_SSL = bool(_EMAIL.get("EMAIL_USE_TLS")), bool(_EMAIL.get("EMAIL_USE_SSL"))
EMAIL_PORT = _EMAIL.get("EMAIL_PORT") or (465 if EMAIL_USE_SSL else 587 if EMAIL_USE_TLS else 25)
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.sender()

CELERY_BROKER_URL = env.broker()
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 2, "socket_timeout": 10}
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_DEFAULT_QUEUE = "gaugebook"
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_TIMEZONE = TIME_ZONE
# Beat keeps no file: each tick asks what is pending, so there is nothing to remember.
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"
CELERY_BEAT_SCHEDULE = {
    name: {
        "task": f"gaugebook.{name}",
        "schedule": GAUGEBOOK_TICK_SECONDS,
        "options": {"expires": 20 * GAUGEBOOK_TICK_SECONDS},
    }
    for name in ("send_alerts", "run_imports")
}

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["inventory.api.base.TokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["inventory.api.base.HasRole"],
    "DEFAULT_THROTTLE_CLASSES": ["inventory.api.base.PerMinute"],
    "DEFAULT_PAGINATION_CLASS": "inventory.api.base.Pages",
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PARSER_CLASSES": ["inventory.api.base.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "inventory.api.base.handle_exception",
    "UNAUTHENTICATED_USER": None,
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
# The editor of a plan sends five fields for each of up to 300 points.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 2000

SPECTACULAR_SETTINGS = {
    "TITLE": "Gaugebook",
    "VERSION": "1",
    "DESCRIPTION": (
        "Lengths are strings in the gauge's unit. A refusal is a 400 with a list of messages for each field."
    ),
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"django.request": {"level": "ERROR"}, "waitress.queue": {"level": "ERROR"}},
}
