from inkroute.results import Attribution
from inkroute.routing.decision import Directory, propose
from inkroute.routing.gate import gate
from inkroute.routing.holds import reasons_for_care
from inkroute.splitting.contents import Contents

NOBODY = Attribution()


def decide(
    rules, pages, metadata, attribution=NOBODY, department=lambda _: None, learnt=None, if_likeliest=None
):
    """The route of pages that are one document, with no cutter."""
    contents = Contents.unsorted(pages)
    proposal = propose(
        rules, contents, metadata, attribution, Directory(department), learnt, if_likeliest=if_likeliest
    )
    return gate(proposal, reasons_for_care(contents, metadata))
