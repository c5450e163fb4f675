import os

from celery import Celery
from kombu.transport.sqlalchemy import Transport as EmbeddedBroker

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

app = Celery("groupage")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
# The web server queues runs from many threads, and "current" holds for one thread only.
app.set_default()

# An exchange round is dozens of short tasks. As a transport option, this would go to SQLAlchemy.
EmbeddedBroker.polling_interval = 0.2
