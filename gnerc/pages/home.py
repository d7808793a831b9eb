from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from core.caching import while_unchanged
from filings import visibility
from filings.models import Hearing, Stage
from tariffs import determinations

SHOWN = 6


@while_unchanged
def home(request: HttpRequest) -> HttpResponse:
    public = AnonymousUser()
    context = {
        "open": visibility.dockets(public)
        .filter(stage=Stage.COMMENTS, comments_until__gte=timezone.localdate())
        .order_by("comments_until")[:SHOWN],
        "hearings": visibility.hearings(public).filter(state=Hearing.State.SCHEDULED, starts_at__gte=timezone.now())[
            :SHOWN
        ],
        "acts": determinations.published()
        .defer("content", "reasoning", "reasoning_ka")
        .prefetch_related("orders", "corrects__orders")
        .order_by("-adopted_at")[:SHOWN],
    }
    return render(request, "pages/home.html", context)
