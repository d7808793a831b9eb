from django.contrib.auth.views import LogoutView
from django.urls import path

from core.views import operation, people, signing_in

urlpatterns = [
    path("sign-in/", signing_in.SignIn.as_view(), name="sign-in"),
    path("sign-in/second-step/", signing_in.second_factor, name="second-factor"),
    path("sign-in/forgotten/", signing_in.forgot_password, name="forgot-password"),
    path("sign-in/password/<uidb64>/<token>/", signing_in.SetPassword.as_view(), name="set-password"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("account/", signing_in.account, name="account"),
    path("account/password/", signing_in.ChangePassword.as_view(), name="change-password"),
    path("account/second-factor/", signing_in.second_factor_setup, name="second-factor-setup"),
    path("people/", people.people, name="people"),
    path("people/invite/", people.invite, name="invite"),
    path("people/<int:pk>/", people.person, name="person"),
    path("people/licensees/new/", people.licensee, name="add-licensee"),
    path("people/licensees/<int:pk>/", people.licensee, name="edit-licensee"),
    path("jobs/", operation.operation, name="operation"),
    path("jobs/<uuid:pk>/", operation.job_state, name="job"),
    path("jobs/<uuid:pk>/retry/", operation.retry_job, name="retry-job"),
]
