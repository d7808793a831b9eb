"""Refusals: of a person, and of an action that the state of things does not allow."""

from typing import TypeAlias

from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied

from core.models import User

Visitor: TypeAlias = User | AnonymousUser


class Refused(Exception):
    """An action that the rules do not allow now. The messages are for the user; `field` is the one at fault."""

    def __init__(self, *messages: str, field: str | None = None) -> None:
        super().__init__(" ".join(messages))
        self.messages, self.field = messages, field


class Conflict(Refused):
    """Someone else changed the same thing first. Sending `token` next time overwrites their change knowingly."""

    def __init__(self, *messages: str, token: str) -> None:
        super().__init__(*messages)
        self.token = token


def has_role(visitor: Visitor, *roles: str) -> bool:
    return isinstance(visitor, User) and visitor.is_active and visitor.role in roles


def require(visitor: Visitor, *roles: str) -> User:
    """The signed-in user, who must have one of the roles if any is given."""
    if not isinstance(visitor, User) or not has_role(visitor, *(roles or [visitor.role])):
        raise PermissionDenied
    return visitor
