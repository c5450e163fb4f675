"""The files in a carrier's takeout."""

import io
import zipfile

from django.urls import reverse


def facts(who):
    content = who.browser().get(reverse("takeout"), HTTP_HOST="localhost").getvalue()
    return [(name, []) for name in zipfile.ZipFile(io.BytesIO(content)).namelist()]
