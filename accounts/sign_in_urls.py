"""The views of allauth that Fbio uses, under the names by which allauth looks them up."""

from allauth.account import views as account
from allauth.mfa.base import views as mfa
from allauth.mfa.recovery_codes import views as recovery
from allauth.mfa.totp import views as totp
from django.urls import include, path
from django.views.decorators.cache import never_cache

from accounts.rules import public, signed_in
from accounts.views.own_account import own_account

_account = [
    path("", own_account, name="mfa_index"),
    path("sign-in/", public(account.login), name="account_login"),
    path("sign-in/code/", public(mfa.authenticate), name="mfa_authenticate"),
    path("sign-out/", public(account.logout), name="account_logout"),
    path("password/", signed_in(account.password_change), name="account_change_password"),
    path("confirm/", signed_in(account.reauthenticate), name="account_reauthenticate"),
    path("confirm/code/", signed_in(mfa.reauthenticate), name="mfa_reauthenticate"),
    path("second-factor/", signed_in(never_cache(totp.activate_totp)), name="mfa_activate_totp"),
    path("second-factor/off/", signed_in(totp.deactivate_totp), name="mfa_deactivate_totp"),
    path("recovery/", signed_in(recovery.view_recovery_codes), name="mfa_view_recovery_codes"),
    path(
        "recovery/new/",
        signed_in(recovery.generate_recovery_codes),
        name="mfa_generate_recovery_codes",
    ),
]

urlpatterns = [path("account/", include(_account))]
