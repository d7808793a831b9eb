from functools import partial

from django import forms
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from core.access import require
from core.forms import Form
from core.models import Role
from core.pages import bound, form_page
from filings import erasure
from filings.views.common import desk_trail


def erase(request: HttpRequest) -> HttpResponse:
    user, form = require(request.user, Role.ADMINISTRATOR), Form(*bound(request))
    form.fields["email"] = forms.EmailField(label=_("E-mail address"))
    return form_page(
        request,
        form,
        partial(erasure.erase, actor=user),
        title=_("Erase a person's contact details"),
        trail=desk_trail(),
        intro=_(
            "The address is removed from comments, subscriptions, lists of speakers and mail, and an account that has it is closed. Comments and the names in the record stay. This cannot be undone."
        ),
        submit=_("Erase"),
        done=_("The contact details are erased."),
    )
