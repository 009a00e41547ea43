"""The views of allauth that Fbio uses, under the names by which allauth looks them up."""

from allauth.account import views as account
from django.urls import path

from accounts.rules import public

urlpatterns = [
    path("account/sign-in/", public(account.login), name="account_login"),
    path("account/sign-out/", public(account.logout), name="account_logout"),
]
