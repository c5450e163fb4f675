"""The operator's pages: carriers and accounts, and none of the carriers' work."""

from typing import Any, cast

from django import forms
from django.apps import apps
from django.contrib import admin
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.forms import AdminUserCreationForm, UserChangeForm
from django.contrib.auth.models import Group, User
from django.contrib.auth.tokens import default_token_generator
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.http import urlsafe_base64_encode

from . import mail, services
from .forms import NewCarrierForm
from .models import Carrier, Role
from .scoping import carrier_scope

OPERATOR = "is_active", "is_staff", "is_superuser"

admin.site.site_header = admin.site.site_title = "Groupage operator"
admin.site.index_title = "Carriers and accounts"
admin.site.unregister([Group, User])
apps.get_app_config("auth").verbose_name = "Accounts"
apps.get_app_config("axes").verbose_name = "Logins and lockouts"


class NeverDeletes:
    """Deleting would take a carrier's work with it, and list that work on the way."""

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class CarrierAdminForm(NewCarrierForm):
    owner_email = forms.EmailField(
        label="Invite an owner", required=False, help_text="You get a link to pass on to them."
    )


@admin.register(Carrier)
class CarrierAdmin(NeverDeletes, admin.ModelAdmin[Carrier]):
    form = CarrierAdminForm
    list_display = ("name", "time_zone", "currency", "data")
    search_fields = ("name",)

    def data(self, carrier: Carrier) -> str:
        url = reverse("operator:upload", args=[carrier.pk, "requests"])
        return format_html('<a href="{}">Upload for {}</a>', url, carrier)

    def save_model(self, request: HttpRequest, obj: Carrier, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        if email := form.cleaned_data["owner_email"]:
            with carrier_scope(obj):
                secret = services.invite(email, Role.OWNER, by=cast(User, request.user))
            link = request.build_absolute_uri(reverse("carriers:join", args=[secret]))
            todo = "We have sent" if mail.send_invitation(email, obj, link) else "Send"
            self.message_user(request, f"{todo} this link to {email}. It is shown once: {link}")


class OneAccountAnAddress(forms.ModelForm[User]):
    def clean_username(self) -> str:
        name: str = self.cleaned_data["username"].lower()
        if User.objects.filter(username__iexact=name).exclude(pk=self.instance.pk).exists():
            if "username" not in self.changed_data:  # Version 0.1.0 let both be made.
                return self.instance.username
            raise forms.ValidationError("There is an account with this name already.")
        return name


class NewAccountForm(OneAccountAnAddress, AdminUserCreationForm):
    pass


class ChangeAccountForm(OneAccountAnAddress, UserChangeForm[User]):
    def clean(self) -> None:
        super().clean()
        operators = User.objects.filter(**dict.fromkeys(OPERATOR, True)).order_by("pk")
        # Locked, or two operators could switch each other off at once.
        able = [user for user in operators.select_for_update() if services.may_enter(user)]
        if able == [self.instance] and not all(map(self.cleaned_data.get, OPERATOR)):
            raise forms.ValidationError("This is the last operator. Make another one first.")


@admin.register(User)
class AccountAdmin(NeverDeletes, UserAdmin[User]):
    form = ChangeAccountForm
    add_form = NewAccountForm
    actions = ("make_reset_links",)
    list_display = ("username", "is_active", "is_superuser", "last_login")
    list_filter = ("is_active", "is_superuser")
    fieldsets = (
        (None, {"fields": ("username", "email", "password")}),
        ("Access", {"fields": OPERATOR}),
    )

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        was_named = form.initial.get("username", "").lower()
        if "@" in obj.username and obj.email.lower() in ("", was_named):
            obj.email = obj.username  # Or a reset link would go to the old address, or to none.
        super().save_model(request, obj, form, change)
        if change and not obj.is_superuser and "is_superuser" in form.changed_data:
            owned = [m.carrier_id for m in services.memberships_of(obj) if m.is_owner]
            services.end_invitations(obj, Carrier.objects.exclude(pk__in=owned))
        if change and not obj.is_active and "is_active" in form.changed_data:
            services.end_invitations(obj, Carrier.objects.all())

    @admin.action(description="Make password reset links", permissions=["change"])
    def make_reset_links(self, request: HttpRequest, queryset: QuerySet[User]) -> None:
        for user in queryset:
            parts = urlsafe_base64_encode(b"%d" % user.pk), default_token_generator.make_token(user)
            link = reverse("carriers:password_reset_confirm", args=parts)
            self.message_user(request, f"For {user}: {request.build_absolute_uri(link)}")
            for membership in services.memberships_of(user):
                with carrier_scope(membership.carrier):
                    services.audit(cast(User, request.user), f"Made a reset link for {user}.")
