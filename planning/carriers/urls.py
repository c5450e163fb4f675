from django.contrib.auth.views import LogoutView
from django.urls import path

from .views import logins, team

app_name = "carriers"
urlpatterns = [
    path("setup/", logins.setup, name="setup"),
    path("login/", logins.Login.as_view(), name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("join/<str:secret>/", logins.join, name="join"),
    path("settings/", logins.account, name="account"),
    path("settings/switch/", logins.switch, name="switch"),
    path("settings/password/", logins.PasswordChange.as_view(), name="password_change"),
    path("password/reset/", logins.PasswordReset.as_view(), name="password_reset"),
    path(
        "password/reset/<uidb64>/<token>/",
        logins.PasswordResetConfirm.as_view(),
        name="password_reset_confirm",
    ),
    path("settings/carrier/", team.settings, name="settings"),
    path("settings/members/", team.members, name="members"),
    path("settings/members/<uuid:id>/role/", team.change_role, name="change_role"),
    path("settings/members/<uuid:id>/remove/", team.remove_member, name="remove_member"),
    path(
        "settings/invitations/<uuid:id>/revoke/", team.revoke_invitation, name="revoke_invitation"
    ),
    path("settings/tokens/", team.tokens, name="tokens"),
    path("settings/tokens/<uuid:id>/revoke/", team.revoke_token, name="revoke_token"),
    path("settings/audit/", team.audit_trail, name="audit"),
    path("settings/shared/", team.disclosures, name="disclosures"),
    path("settings/shared/<uuid:id>/", team.disclosure_table, name="shared"),
    path("settings/shared/<uuid:id>.json", team.disclosure, name="disclosure"),
]
