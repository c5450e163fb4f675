from contextvars import ContextVar

current_run: ContextVar[object] = ContextVar("current_run", default=None)  # Its id, for logs.
