from django import template

from planning.runs.models import Worker

register = template.Library()


@register.inclusion_tag("runs/no_worker.html")
def worker_notice() -> dict[str, bool]:
    compiling = list(Worker.alive().values_list("is_compiling", flat=True))
    return {"is_missing": not compiling, "is_compiling": all(compiling)}
