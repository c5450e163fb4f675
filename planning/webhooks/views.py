from uuid import UUID

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from planning.carriers.access import MemberRequest, requires
from planning.carriers.errors import Refused
from planning.carriers.forms import refuse_a_reload, submitted
from planning.carriers.models import Role
from planning.formats import counted
from planning.network.models import EventKind
from planning.tables.errors import TableError

from . import services
from .models import Delivery, Endpoint


class EndpointForm(forms.Form):
    url = forms.CharField(label="The receiver's address", max_length=500)
    kinds = forms.MultipleChoiceField(
        label="Only these events",
        choices=[(kind, kind) for kind in EventKind.values],
        required=False,
        help_text="With none chosen, all are sent.",
    )
    advanced = ("kinds",)


@never_cache
@requires(Role.OWNER)
def listing(request: MemberRequest) -> HttpResponse:
    form, secret = EndpointForm(submitted(request)), ""
    if form.is_valid():
        refuse_a_reload(request)
        try:
            secret = services.add(**form.cleaned_data, by=request.user).secret
            form = EndpointForm()
        except TableError as error:
            form.add_error("url", error.faults[0].message)
    context = {"form": form, "secret": secret, "endpoints": Endpoint.objects.all()}
    return render(request, "webhooks/list.html", context)


@requires(Role.OWNER)
def detail(request: MemberRequest, id: UUID) -> HttpResponse:
    endpoint = get_object_or_404(Endpoint, pk=id)
    log = Delivery.objects.filter(endpoint=endpoint).defer("body")
    page = Paginator(log, 50).get_page(request.GET.get("page"))
    is_busy = not endpoint.is_paused and any(not each.attempts for each in page)
    context = {"endpoint": endpoint, "page": page, "is_busy": is_busy}
    return render(request, "webhooks/detail.html", context)


@requires(Role.OWNER)
@require_POST
def change(request: MemberRequest, id: UUID) -> HttpResponse:
    endpoint = get_object_or_404(Endpoint, pk=id)
    match request.POST.get("do"):
        case "test":
            services.send_test(endpoint)
        case "resend":
            count = counted(services.send_again(endpoint), "message")
            messages.success(request, f"{count} will be tried again.")
        case "pause" | "resume" as word:
            services.pause(endpoint, word == "pause")
        case "delete":
            services.delete(endpoint, request.user)
            return redirect("webhooks:list")
        case _:
            raise Refused("Choose what to do with the webhook.")
    return redirect(endpoint)
