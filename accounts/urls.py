from django.urls import path

from accounts.views import administration, passwords

app_name = "accounts"

urlpatterns = [
    path("account/first/<str:token>/", passwords.first_administrator, name="first_administrator"),
    path("account/link/<str:token>/", passwords.choose_password, name="choose_password"),
    path("account/forgotten/", passwords.forgotten_password, name="forgotten_password"),
    path("people/", administration.everyone, name="people"),
    path("people/invite/", administration.invite, name="invite"),
    path("people/<int:user_id>/", administration.person, name="person"),
    path("people/<int:user_id>/access/", administration.change_access, name="change_access"),
]
