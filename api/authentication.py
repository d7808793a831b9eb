"""Who is calling. A browser's session counts for nothing here."""

from django.utils.translation import gettext as _
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from api import tokens
from api.models import Token
from core.models import User


class Bearer(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        """A bad token is refused even on a public route, so that nobody takes the public's view for their own."""
        if "Authorization" not in request.headers:
            return None
        scheme, _space, secret = request.headers["Authorization"].partition(" ")
        if scheme.lower() != "bearer":
            raise AuthenticationFailed(_("Send the token as “Authorization: Bearer <token>”."))
        token = tokens.presented(secret.strip())
        if token is None:
            raise AuthenticationFailed(
                _("The token is unknown or no longer valid. Make a new one on your account page.")
            )
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"
