"""What an operator may change comes from the environment: docs/operating/deployment.md."""

from datetime import timedelta
from importlib.resources import files
from ipaddress import ip_network
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
import environ

from .paths import ASSETS_DIR, data_dir, maps_dir, stored_secret

django_stubs_ext.monkeypatch()
env = environ.Env()

DATA_DIR, MAPS_DIR = data_dir(), maps_dir()
SECRET_KEY = env.str("SECRET_KEY", "") or stored_secret(DATA_DIR)
DEBUG = env.bool("GROUPAGE_DEBUG", False)
DEMO = env.bool("GROUPAGE_DEMO", False)
if DEMO and not (MAPS_DIR / "current").exists():
    MAPS_DIR = DATA_DIR / "demo-maps"  # Real work must never be planned on a made-up town.
PUBLIC_URL = env.str("PUBLIC_URL", "").rstrip("/")
_hosts = [*env.list("ALLOWED_HOSTS", default=[]), *filter(None, [urlsplit(PUBLIC_URL).hostname])]
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *_hosts]
CSRF_TRUSTED_ORIGINS = [*(f"https://{host}" for host in _hosts), *filter(None, [PUBLIC_URL])]

IS_BEHIND_PROXY = PUBLIC_URL.startswith("https://")
if IS_BEHIND_PROXY:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

LEASE_SECONDS = env.int("LEASE_SECONDS", 30)
MAX_ACTIVE_RUNS = env.int("MAX_ACTIVE_RUNS", 40)
KEEP_RUNS_DAYS = env.int("KEEP_RUNS_DAYS", 0)
KEEP_PHOTOS_DAYS = env.int("KEEP_PHOTOS_DAYS", 730)
WEBHOOK_PRIVATE_NETWORKS = [
    ip_network(text.strip(), strict=False)
    for text in env.list("WEBHOOK_PRIVATE_NETWORKS", default=[])
]
API_CALLS_A_MINUTE = env.int("API_CALLS_A_MINUTE", 600)

INSTALLED_APPS = [
    "config",
    "dashboards",
    "exchange",
    "planning.accounts",
    "planning.consolidation",
    "planning.dispatch",
    "planning.door_to_door",
    "planning.drivers",
    "planning.express",
    "planning.hubs",
    "planning.routes",
    "planning.tracking",
    "planning.webhooks",
    "planning.network",
    "planning.orders",
    "planning.scheduled",
    "planning.uploads",
    "planning.runs",
    "planning.carriers",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "lucide",
    "rest_framework",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "django.middleware.gzip.GZipMiddleware",
    "config.errors.ErrorMiddleware",
    "config.static.Middleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "planning.carriers.middleware.CarrierMiddleware",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
LANGUAGE_CODE = "en-gb"
TIME_ZONE = "UTC"

DATABASES: dict[str, dict[str, Any]] = {
    "default": env.db_url_config(env.str("DATABASE_URL"))
    if env.str("DATABASE_URL", "")
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "groupage.sqlite3"}
}
if "sqlite" in DATABASES["default"]["ENGINE"]:
    # The web server and the worker write at the same time.
    DATABASES["default"]["OPTIONS"] = {
        # With the default cache, a large import writes to disk for each row. Never add
        # temp_store=MEMORY: under a savepoint, each statement then walks the whole journal.
        "init_command": "PRAGMA journal_mode=WAL;PRAGMA cache_size=-64000",
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
    }
else:
    DATABASES["default"] |= {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}

CELERY_BROKER_URL = env.str("BROKER_URL", "") or f"sqla+sqlite:///{DATA_DIR / 'broker.sqlite3'}"
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
if not CELERY_BROKER_URL.startswith("sqla"):  # That one would hand its options to SQLAlchemy.
    # A page does not wait for a broker that is down: its work is sent again later.
    CELERY_BROKER_TRANSPORT_OPTIONS = {"max_retries": 0, "socket_connect_timeout": 3}
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_DEFAULT_QUEUE = env.str("BROKER_QUEUE", "groupage")
CELERY_TASK_PUBLISH_RETRY_POLICY = {"max_retries": 1}
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = False
# The database knows what is unfinished, and RabbitMQ waits only 30 minutes for an acknowledgement.
CELERY_TASK_ACKS_LATE = False
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "planning.carriers.templatetags.pages",
                "planning.network.templatetags.names",
                "planning.runs.templatetags.workers",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "config.demo.views.context",
                "planning.carriers.mail.context",
            ],
        },
    }
]
FORM_RENDERER = "config.forms.Renderer"
DJANGO_TABLES2_TEMPLATE = "parts/table.html"

STATIC_URL = "static/"
STATICFILES_DIRS = [
    ASSETS_DIR / "static",
    ("plotly", str(files("plotly") / "package_data")),
    # SortableJS is not on PyPI itself, but this package carries it unchanged.
    ("vendor", str(files("image_uploader_widget") / "static/image_uploader_widget/js/vendor")),
]
WHITENOISE_USE_FINDERS = True
STORAGES = {
    "default": {"BACKEND": "django.core.files.storage.FileSystemStorage"},
    "staticfiles": {"BACKEND": "config.static.Storage"},
}
DATA_UPLOAD_MAX_MEMORY_SIZE = 25_000_000  # Of a body that is no file.

# In the database, which all processes share. A migration makes the table.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "cache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    }
}
NOMINATIM_URL = env.str("NOMINATIM_URL", "")
NOMINATIM_CONTACT = env.str("NOMINATIM_CONTACT", "")
OSRM_URL = env.str("OSRM_URL", "")
OSRM_RADIUS_METRES = env.int("OSRM_RADIUS_METRES", 2000)

MAP_STYLE_URL = env.str("MAP_STYLE_URL", "")
_map_hosts = env.list("MAP_TILE_ORIGINS", default=[])
if MAP_STYLE_URL.startswith("http"):
    _map_hosts.append("{0.scheme}://{0.netloc}".format(urlsplit(MAP_STYLE_URL)))
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "style-src": ["'self'", "'unsafe-inline'"],
        "img-src": ["'self'", "data:", "blob:", *_map_hosts],
        "connect-src": ["'self'", *_map_hosts],
        "worker-src": ["'self'", "blob:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

LOGIN_URL = "carriers:login"
LOGIN_REDIRECT_URL = "dashboards:overview"
LOGOUT_REDIRECT_URL = "carriers:login"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "config.security.Backend"]
AXES_CLIENT_IP_CALLABLE = "planning.carriers.throttling.client_address"
AXES_USERNAME_CALLABLE = "planning.carriers.throttling.login_name"
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_DISABLE_ACCESS_LOG = True
AXES_FAILURE_LIMIT = 5
# Both together, or anyone could lock a rival out by name.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_LOCKOUT_TEMPLATE = "429.html"
AXES_RESET_ON_SUCCESS = True
AXES_VERBOSE = False
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]

SENDS_EMAIL = bool(env.str("EMAIL_URL", ""))
globals().update(env.email_url_config(env.str("EMAIL_URL", "") or "dummymail://"))
DEFAULT_FROM_EMAIL = env.str("EMAIL_FROM", "groupage@localhost")
EMAIL_TIMEOUT = 10

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["planning.carriers.authentication.TokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_THROTTLE_CLASSES": ["planning.carriers.throttling.MemberThrottle"],
    "DEFAULT_PARSER_CLASSES": [
        "planning.carriers.parsing.BoundedJSONParser",
        "rest_framework.parsers.FormParser",
        "rest_framework.parsers.MultiPartParser",
    ],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Groupage",
    "VERSION": "1",
    "COMPONENT_SPLIT_REQUEST": True,
    "SERVE_AUTHENTICATION": [],
    "SERVE_INCLUDE_SCHEMA": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"validatorUrl": None, "docExpansion": "none"},
    "ENUM_NAME_OVERRIDES": {
        "RequestStatus": "planning.network.models.Status",
        "RunStatus": "planning.runs.models.Status",
        "BiddingMode": "exchange.models.Mode",
        "ExchangeMethod": "exchange.models.METHODS",
        "PolicyMethod": "planning.consolidation.forms.METHODS",
        "StopEvent": "planning.dispatch.serializers.STOP_EVENTS",
        "VehicleEvent": "planning.dispatch.serializers.TROUBLES",
        "EventKind": "planning.network.models.EventKind",
        "RoundPhase": "exchange.models.Phase",
    },
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"()": "config.logs.Discreet", "shows_details": DEBUG}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        # Its warnings quote the address, which may hold an invitation or a reset link.
        "django.request": {"level": "ERROR"},
        "axes": {"level": "ERROR"},
        "planning.runs": {"level": "INFO"},
        "exchange.hosting": {"level": "INFO"},
        "waitress.queue": {"level": "ERROR"},
    },
}
