from tests.dispatch.conftest import clock, courier, haulier  # noqa: F401
