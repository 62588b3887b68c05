"""The addresses that stand in for an attachment. None is ever fetched."""

import re
from urllib.parse import unquote

_SHARED_FILES = {
    "Google Drive": r"(drive|docs)\.google\.com/(file/|open\?|uc\?|drive/|(document|spreadsheets)/d/)",
    "OneDrive": r"1drv\.ms/\w|onedrive\.live\.com/(redir|download|\?|:)",
    "SharePoint": r"[\w-]{1,63}\.sharepoint\.com/(:\w:/|[^\s\"<>]{0,200}(guestaccess|download)\.aspx)",
    "iCloud": r"(www\.)?icloud\.com/(attachment|iclouddrive)/",
    "Dropbox": r"(www\.)?dropbox\.com/(s|sh|scl|t|l/scl)/",
    "Box": r"([\w-]{1,63}\.){0,2}box\.com/s/",
    "WeTransfer": r"we\.tl/\w|([\w-]{1,63}\.)?wetransfer\.com/downloads/",
}
_LINKS = {name: re.compile(f"//(?:{address})") for name, address in _SHARED_FILES.items()}
_ATTACHED = re.compile(r"usp=drive_web|icloud\.com/attachment/|//we\.tl/|wetransfer\.com/downloads/")


def service_of(text: str) -> str | None:
    """The service at which a line shares a file, if it does."""
    # A link scanner wraps the address in one of its own.
    if "//" not in (plain := unquote(text)):
        return None
    return next((name for name, link in _LINKS.items() if link.search(plain)), None)


def is_attached(text: str) -> bool:
    """Whether a line has a link that a mail program adds for an attachment, or one that soon expires."""
    return bool(_ATTACHED.search(unquote(text)))
