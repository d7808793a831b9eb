"""Settings come from the environment; docs/operators.md lists them. `gnerc start` writes its own to the data folder."""

import json
import os
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import environ
from psycopg.conninfo import conninfo_to_dict

_PACKAGE = Path(__file__).resolve().parent
ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent
DATA = Path(os.environ.get("GNERC_DATA", "data")).resolve()

if os.access(DATA / "environment.json", os.R_OK):
    for _name, _value in json.loads((DATA / "environment.json").read_text()).items():
        os.environ.setdefault(_name, _value)
env = environ.Env()

CONFIGURED_SECRET_KEY = env.str("GNERC_SECRET_KEY", "")
# `calculate` needs no secret. The web server and the workers refuse to start without one.
SECRET_KEY = CONFIGURED_SECRET_KEY or os.urandom(40).hex()
DEBUG = False
DEMO = env.bool("GNERC_DEMO", False)
OFFICIAL = env.bool("GNERC_OFFICIAL", False)
SITE_NAME = env.str("GNERC_SITE_NAME", "")
BASE_URL = env.str("GNERC_BASE_URL", "https://localhost").rstrip("/")
OFFERED_METHODOLOGIES = env.list("GNERC_METHODOLOGIES", default=[])
PROXY_COUNT = env.int("GNERC_PROXY_COUNT", 0)
QUORUM = env.int("GNERC_QUORUM", 1)
VAT_PERCENT = env.str("GNERC_VAT_PERCENT", "18")

ALLOWED_HOSTS = [urlsplit(BASE_URL).hostname or "", "localhost", "127.0.0.1"]
CSRF_TRUSTED_ORIGINS = [BASE_URL]
_TLS = BASE_URL.startswith("https:")
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = _TLS
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _TLS
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if _TLS else 0
SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if PROXY_COUNT else None
SESSION_COOKIE_AGE = 12 * 3600
CSRF_FAILURE_VIEW = "core.views.errors.stale_form"
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'none'"],
        **{source: ["'self'"] for source in ("script-src", "style-src", "img-src", "font-src", "connect-src")},
        "form-action": ["'self'"],
        "base-uri": ["'none'"],
        "frame-ancestors": ["'none'"],
    }
}

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.contrib.postgres",
    "django.forms",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "django_otp.plugins.otp_static",
    "pgtrigger",
    "core",
    "filings",
    "audit",
    "tariffs",
    "cycles",
    "api",
    "gnerc",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "core.middleware.RequestLimits",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django_otp.middleware.OTPMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "core.middleware.Access",
]
ROOT_URLCONF = "gnerc.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": ["django.templatetags.i18n", "django.templatetags.static", "core.templatetags.site"],
        },
    }
]
FORM_RENDERER = "core.forms.Renderer"
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000

DATABASE_URL = env.str("DATABASE_URL", "postgres:///gnerc")
_database: dict[str, Any] = {"connect_timeout": 5, **conninfo_to_dict(DATABASE_URL)}
DATABASES = {
    "default": {
        "ENGINE": "django.db.backends.postgresql",
        "NAME": _database.pop("dbname", "gnerc"),
        **{name.upper(): _database.pop(name, "") for name in ("user", "password", "host", "port")},
        "OPTIONS": _database,
        "CONN_MAX_AGE": 600,
        "CONN_HEALTH_CHECKS": True,
    }
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
REDIS_URL = env.str("REDIS_URL", "redis://localhost")

AUTH_USER_MODEL = "core.User"
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "desk"
LOGOUT_REDIRECT_URL = "home"
PASSWORD_RESET_TIMEOUT = 3 * 24 * 3600
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
OTP_TOTP_ISSUER = SITE_NAME or "gnerc"

REST_FRAMEWORK = {"DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema"}
SPECTACULAR_SETTINGS = {
    "TITLE": "gnerc",
    "DESCRIPTION": "Electricity tariff filing and review. Decimals are strings. What is public needs no token.",
    "VERSION": "1",
    "SERVERS": [{"url": BASE_URL}],
    "APPEND_COMPONENTS": {"securitySchemes": {"token": {"type": "http", "scheme": "bearer"}}},
    "AUTHENTICATION_WHITELIST": [],
    "COMPONENT_SPLIT_REQUEST": True,
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "SORT_OPERATIONS": False,
    "SORT_OPERATION_PARAMETERS": False,
    "POSTPROCESSING_HOOKS": ["drf_spectacular.hooks.postprocess_schema_enum_id_removal", "api.schema.close_requests"],
}

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("ka", "ქართული")]
FORMAT_MODULE_PATH = "core.formats"
LOCALE_PATHS = [ASSETS / "locale"]
TIME_ZONE = env.str("GNERC_TIME_ZONE", "Asia/Tbilisi")

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static"]
WHITENOISE_USE_FINDERS = True
MEDIA_ROOT = DATA / "files"
FILE_UPLOAD_PERMISSIONS = 0o600
STORAGES: dict[str, dict[str, Any]] = {
    "default": {"BACKEND": "django.core.files.storage.FileSystemStorage"},
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
if env.str("GNERC_S3_BUCKET", ""):
    STORAGES["default"] = {
        "BACKEND": "storages.backends.s3.S3Storage",
        "OPTIONS": {
            "bucket_name": env.str("GNERC_S3_BUCKET"),
            "endpoint_url": env.str("GNERC_S3_ENDPOINT", None),
            "access_key": env.str("GNERC_S3_ACCESS_KEY", None),
            "secret_key": env.str("GNERC_S3_SECRET_KEY", None),
            "max_memory_size": 10 * 2**20,
        },
    }

DEFAULT_FROM_EMAIL = env.str("GNERC_MAIL_FROM", "tariffs@localhost")
EMAIL_TIMEOUT = 20
EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
EMAIL_FILE_PATH = DATA / "mail"
if env.str("GNERC_SMTP_URL", ""):
    globals().update(env.email_url("GNERC_SMTP_URL"))

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "core.logs.JsonFormatter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "gnerc": {"level": "INFO"},
        "weasyprint": {"level": "ERROR"},
    },
}
