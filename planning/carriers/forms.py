from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth.forms import AuthenticationForm, BaseUserCreationForm, PasswordResetForm
from django.contrib.auth.models import User
from django.template.loader import render_to_string

from planning.maps import store

from . import calendars, mail
from .carrier import Work
from .errors import Refused
from .fields import styled
from .models import Carrier, Role, digest

REMEMBERED_POSTS = 20


def submitted(request: Any) -> Any:
    """The data to bind a form to. Unlike `request.POST or None`, an empty post counts."""
    return request.POST if request.method == "POST" else None


def refuse_a_reload(request: Any) -> None:
    """For a post that is answered with a secret, which a redirect would have to store.

    Each showing of a form masks the CSRF token anew, so only a reload sends the very same fields.
    """
    post, earlier = (
        digest(request.path + request.POST.urlencode()),
        request.session.get("posts", []),
    )
    if post in earlier:
        raise Refused("You have sent this form already, so nothing new was made.")
    request.session["posts"] = [post, *earlier][:REMEMBERED_POSTS]


class LoginForm(AuthenticationForm):
    username = forms.CharField(
        label="E-mail", widget=forms.TextInput({"autofocus": True, "autocomplete": "username"})
    )
    error_messages = AuthenticationForm.error_messages | {
        "invalid_login": "That e-mail and password do not match."
    }


class AccountForm(BaseUserCreationForm[User]):
    """A new account, whose user name is its e-mail address."""

    email = forms.EmailField(label="Your e-mail", max_length=150)

    class Meta:
        model = User
        fields = ("email",)

    def __init__(self, *args: Any, invited: str = "", **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.invited = invited.lower()
        if invited:
            self.initial["email"] = invited
            self.fields["email"].widget.attrs["readonly"] = True
        self.fields["password1"].help_text = "At least 8 characters, and not a common one."
        self.fields["password2"].help_text = ""

    def clean_email(self) -> str:
        email: str = self.cleaned_data["email"].lower()
        if User.objects.filter(username__iexact=email).exists():
            raise forms.ValidationError("There is an account with this e-mail. Log in to it.")
        if self.invited and email != self.invited:
            raise forms.ValidationError(f"This invitation is for {self.invited}.")
        self.instance.username = email
        return email


class ResetForm(PasswordResetForm):
    has_failed = False

    def send_mail(self, *args: Any, **kwargs: Any) -> None:
        """Django's own hides a failure from the operator."""
        subject, text, context, _, address = args
        subject, text = (render_to_string(template, context) for template in (subject, text))
        self.has_failed |= not mail.deliver(address, subject, text)


def work_field() -> forms.MultipleChoiceField:
    return forms.MultipleChoiceField(
        label="What kind of work do you do?",
        choices=Work.choices,
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text="The menu shows only the planners for these. With none ticked, it shows all.",
    )


class NewCarrierForm(forms.ModelForm[Carrier]):
    kinds_of_work = work_field()

    class Meta:
        model = Carrier
        fields = ("name", "time_zone", "currency", "kinds_of_work")
        labels = {"name": "Carrier's name"}


class CarrierForm(forms.ModelForm[Carrier]):
    advanced = ("detour_factor", "speed_kmh", "slows_short_trips")

    kinds_of_work = work_field()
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
            "kinds_of_work",
            "decimal_mark",
            "date_order",
            "public_holidays",
            "prices_from",
            "uses_roads",
            "detour_factor",
            "speed_kmh",
            "slows_short_trips",
        )
        help_texts = {"currency": "Changing it converts no prices."}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not (settings.OSRM_URL or store.in_use()):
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
