from django import template

from planning.runs.models import Worker

register = template.Library()


@register.inclusion_tag("runs/no_worker.html")
def worker_notice() -> dict[str, bool]:
    return {"is_missing": not Worker.alive().exists()}
