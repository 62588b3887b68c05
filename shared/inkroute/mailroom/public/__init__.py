"""The Python API."""

from inkroute.mailroom.public.directory import DirectoryMethods
from inkroute.mailroom.public.learning import LearningMethods
from inkroute.mailroom.public.mail import MailMethods
from inkroute.mailroom.public.records import RecordsMethods


class Mailroom(MailMethods, DirectoryMethods, LearningMethods, RecordsMethods):
    """The senders and the stored mail that the command line and the service also use.

    Settings come from the `INKROUTE_` environment variables; `home` and `method` override theirs.
    Whatever goes wrong is an `InkrouteError`, with a stable `code`.
    """
