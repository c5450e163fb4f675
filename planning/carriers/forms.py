from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth.forms import AuthenticationForm, BaseUserCreationForm
from django.contrib.auth.models import User

from . import calendars
from .fields import styled
from .models import Carrier, Role


def submitted(request: Any) -> Any:
    """The data to bind a form to. Unlike `request.POST or None`, an empty post counts."""
    return request.POST if request.method == "POST" else None


class LoginForm(AuthenticationForm):
    username = forms.CharField(
        label="E-mail", widget=forms.TextInput({"autofocus": True, "autocomplete": "username"})
    )
    error_messages = AuthenticationForm.error_messages | {
        "invalid_login": "That e-mail and password do not match."
    }

    def clean_username(self) -> str:
        name: str = self.cleaned_data["username"]
        return name if User.objects.filter(username=name).exists() else name.lower()


class AccountForm(BaseUserCreationForm[User]):
    """A new account, whose user name is its e-mail address."""

    email = forms.EmailField(label="Your e-mail", max_length=150)

    class Meta:
        model = User
        fields = ("email",)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["password1"].help_text = "At least 8 characters, and not a common one."
        self.fields["password2"].help_text = ""

    def clean_email(self) -> str:
        email: str = self.cleaned_data["email"].lower()
        if User.objects.filter(username__iexact=email).exists():
            raise forms.ValidationError("There is an account with this e-mail. Log in to it.")
        self.instance.username = email
        return email


class NewCarrierForm(forms.ModelForm[Carrier]):
    class Meta:
        model = Carrier
        fields = ("name", "time_zone", "currency")
        labels = {"name": "Carrier's name"}


class CarrierForm(forms.ModelForm[Carrier]):
    public_holidays = forms.ChoiceField(
        choices=calendars.choices,
        required=False,
        help_text="Standing orders keep these, and those of your own list.",
    )

    class Meta:
        model = Carrier
        formfield_callback = styled
        fields = (
            "name",
            "time_zone",
            "currency",
            "decimal_mark",
            "date_order",
            "public_holidays",
            "uses_roads",
            "detour_factor",
            "speed_kmh",
        )
        help_texts = {"currency": "Changing it converts no prices."}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not settings.OSRM_URL:
            del self.fields["uses_roads"]


class RoleForm(forms.Form):
    role = forms.ChoiceField(choices=Role.choices, initial=Role.DISPATCHER)


class InvitationForm(RoleForm):
    email = forms.EmailField(label="E-mail")
    field_order = ("email", "role")


class TokenForm(forms.Form):
    name = forms.CharField(label="What will use it?", max_length=100, initial="Order system")


class AddressForm(forms.Form):
    email = forms.EmailField()
