"""Following dockets by e-mail and by Atom."""

from uuid import UUID

from django.contrib import messages
from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.feedgenerator import Atom1Feed
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt

from core import mail, throttle
from core.access import Refused
from core.forms import Form
from core.languages import printable
from core.pages import bound, form_page
from core.views.signing_in import EmailForm
from filings import visibility
from filings.models import Follower
from filings.proceeding import following
from filings.views.common import docket_trail

FEED_LENGTH = 50


def follow(request: HttpRequest, number: str) -> HttpResponse:
    docket = get_object_or_404(visibility.dockets(AnonymousUser()), number=number)

    def ask(email: str) -> None:
        if throttle.PUBLIC_FORMS.count(throttle.client_address(request)):
            raise Refused(_("Very many requests have come from your network in the last hour. Try again later."))
        following.follow(docket, email)

    return form_page(
        request,
        EmailForm(*bound(request)),
        ask,
        title=_("Follow this docket by e-mail"),
        trail=docket_trail(docket),
        intro=_("You get a message for each new entry. Every message has a link that stops them."),
        submit=_("Follow"),
        done=_("Open the link in the message that we are sending you, to confirm."),
    )


def confirm(request: HttpRequest, token: UUID) -> HttpResponse:
    """A button, because mail scanners open links."""
    follower = get_object_or_404(Follower, token=token)
    return form_page(
        request,
        Form(*bound(request)),
        lambda: Follower.objects.filter(pk=follower.pk).update(confirmed=True),
        title=_("Follow this docket by e-mail"),
        trail=docket_trail(follower.docket),
        submit=_("Confirm"),
        done=_("You now follow this docket."),
    )


@csrf_exempt
def unfollow(request: HttpRequest, token: UUID) -> HttpResponse:
    """A mail program's unsubscribe button posts here with no cookie (RFC 8058). The token is the proof."""
    if request.method != "POST":
        return render(
            request,
            "core/form.html",
            {"form": Form(), "title": _("Stop following this docket"), "submit": _("Stop the messages")},
        )
    Follower.objects.filter(token=token).delete()
    if "List-Unsubscribe" in request.POST:
        return HttpResponse(status=200)
    messages.success(request, _("You will get no more messages about that docket, and your address is deleted."))
    return redirect("home")


def feed(request: HttpRequest, number: str = "") -> HttpResponse:
    """A feed is always the public's view, whoever asks for it."""
    public = AnonymousUser()
    entries, title, link = visibility.entries(public), mail.site_name(), reverse("home")
    if number:
        docket = get_object_or_404(visibility.dockets(public), number=number)
        entries, title, link = entries.filter(docket=docket), f"{docket}: {docket.heading}", docket.get_absolute_url()
    atom = Atom1Feed(
        printable(title),
        mail.absolute(link),
        "",
        get_language(),
        author_name=mail.site_name(),
        feed_url=mail.absolute(request.path),
    )
    for entry in entries.select_related("docket__application__licensee").order_by("-at", "-id")[:FEED_LENGTH]:
        address = mail.absolute(entry.get_absolute_url())
        heading = printable(f"{entry.docket}, {entry.docket.application.licensee}: {entry.get_kind_display()}")
        atom.add_item(heading, address, "", unique_id=address, updateddate=entry.at)
    return HttpResponse(atom.writeString("utf-8"), content_type=atom.content_type)
