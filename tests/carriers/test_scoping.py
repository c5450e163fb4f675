import pytest
from django.apps import apps
from django.contrib import admin
from django_scopes import ScopeError

from planning.carriers.models import Private
from planning.carriers.scoping import carrier_scope
from planning.network.models import Location, Request
from tests.support import load, load_case

PRIVATE_MODELS = [model for model in apps.get_models() if issubclass(model, Private)]


@pytest.mark.parametrize("model", PRIVATE_MODELS)
def test_a_query_with_no_carrier_in_scope_raises(model, db):
    with pytest.raises(ScopeError):
        model.objects.count()
    with pytest.raises(ScopeError):
        model.objects.create()


def test_no_carrier_does_not_mean_every_carrier():
    with pytest.raises(ScopeError):
        carrier_scope(None)


def test_a_row_cannot_be_saved_from_another_scope(stocked, outsider):
    location = Location.objects.first()
    with outsider.scope, pytest.raises(ScopeError):
        location.save()


def test_two_carriers_with_the_same_names_each_bind_to_their_own(stocked, outsider):
    with outsider.scope:
        load_case()
        load(Request, "reference,origin,destination,weight_kg\n0041,BRE,HH,7")
        assert Request.objects.get(reference="0041").origin.carrier == outsider.carrier
    assert Request.objects.get(reference="0041").weight_kg == 1250.5


def test_the_admin_lists_nothing_private():
    assert [model for model in PRIVATE_MODELS if admin.site.is_registered(model)] == []
