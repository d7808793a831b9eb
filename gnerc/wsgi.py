import os

from django.core.wsgi import get_wsgi_application

from gnerc.production import refuse_unsafe_settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "gnerc.settings")
refuse_unsafe_settings()
application = get_wsgi_application()
