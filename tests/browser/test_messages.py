"""A message's own text in the console."""

from inkroute.mailroom.flow import local
from tests.browser.visitor import expect
from tests.messages.written import PDF, mail

TEXT = """Please deal with this.

---------- Forwarded message ---------
From: Ann Weber <ann@weber.example>
Date: 3 Feb 2025
Subject: Water damage <b>kitchen</b>

The boiler burst. <img src=x onerror=alert(1)>
Kind regards
Ann Weber

> Is the gutter dry?
"""


def test_a_message_is_shown_as_text_to_those_who_may_read_it(api, visit):
    failed = {"Authentication_Results": "mx.example; dmarc=fail"}
    data = bytes(mail(TEXT, PDF, From="Tom Ito <tom@nordfeld.example>", Subject="Fwd: Water", **failed))
    id_ = local.ingest(api.services, data, "claim.eml", "test").document.id
    assert api.client("submit").get(f"/v1/documents/{id_}/messages").status_code == 403
    user = visit(f"review/{id_}", role="review")
    forwarded = user.region("Forwarded message")
    expect(forwarded.get_by_role("heading")).to_have_text("Water damage <b>kitchen</b>")
    expect(forwarded).to_contain_text("The boiler burst. <img src=x onerror=alert(1)>")
    expect(forwarded.get_by_text("Is the gutter dry?")).to_be_hidden()
    user.go(f"documents/{id_}")
    expect(user.page.get_by_text("It failed DMARC")).to_be_visible()
