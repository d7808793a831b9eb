"""The roll-forward, for the pages of packages that cannot import this one."""

from django import template

from cycles.assets import continuity
from filings.models import Version

register = template.Library()


@register.simple_tag
def roll_forward_of(version: Version) -> continuity.RollForward | None:
    return continuity.roll_forward(version)
