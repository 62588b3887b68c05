"""Messages as the common mail programs write them."""

import html
from email.message import EmailMessage

from inkroute.facts.notes import notes_of
from inkroute.pages import read_messages
from tests.pages.made import several

PDF = several("PDF", 1)


def mail(text, *files, markup=None, plain=None, **headers):
    """`plain` are options of the plain text. A file is bytes or a message."""
    message = EmailMessage()
    known = {"From": "Ann Weber <ann@weber.example>", "To": "post@nordfeld.example", "Subject": "Invoice"}
    for name, value in (known | {key.replace("_", "-"): each for key, each in headers.items()}).items():
        for each in value if isinstance(value, list) else [value]:
            message[name] = each
    if text is None:
        message.set_content(markup, subtype="html")
    else:
        message.set_content(text, **plain or {})
        if markup:
            message.add_alternative(markup, subtype="html")
    for number, file in enumerate(files):
        kind = {"maintype": "application", "subtype": "pdf", "filename": f"{number}.pdf"}
        message.add_attachment(file, **kind if isinstance(file, bytes) else {})
    return message


def notes(message):
    return notes_of(read_messages(bytes(message)))


def _lines(text, form):
    return "".join(form.format(html.escape(line) or "&nbsp;") for line in text.split("\n"))


def _quoted(text):
    return "\n".join(f"> {line}" for line in text.split("\n"))


def gmail(own, signature, wrote, earlier, **headers):
    markup = (
        f'<div dir="ltr">{_lines(own, "<div>{}</div>")}<span class="gmail_signature_prefix">-- </span><br>'
        f'<div class="gmail_signature">{_lines(signature, "{}<br>")}</div></div><br>'
        f'<div class="gmail_quote"><div class="gmail_attr">{html.escape(wrote)}<br></div>'
        f'<blockquote class="gmail_quote">{_lines(earlier, "<div>{}</div>")}</blockquote></div>'
    )
    return mail(f"{own}\n-- \n{signature}\n\n{wrote}\n{_quoted(earlier)}", markup=markup, **headers)


def outlook(own, signature, head, earlier, **headers):
    line = '<p class="MsoNormal"><span style="font-size:11pt">{}<o:p></o:p></span></p>\n'
    fields = "<br>\n".join("<b>{}:</b>{}".format(*html.escape(n).split(":", 1)) for n in head.split("\n"))
    markup = (
        "<html><head><style>p.MsoNormal {margin:0}</style><!--[if gte mso 9]><xml>x</xml><![endif]--></head>"
        f'<body><div class="WordSection1">{_lines(own, line)}{_lines(signature, line)}'
        f'<div style="border-top:solid #E1E1E1 1pt"><p class="MsoNormal">{fields}</p></div>'
        f"{_lines(earlier, line)}</div></body></html>"
    )
    return mail(None, markup=markup, **headers)


def apple(own, signature, wrote, earlier, **headers):
    markup = (
        f"{_lines(own, '<div>{}</div>')}"
        f'<div id="AppleMailSignature">{_lines(signature, "<div>{}</div>")}</div>'
        f'<div><br><blockquote type="cite"><div>{html.escape(wrote)}</div><br>'
        f"{_lines(earlier, '<div>{}</div>')}</blockquote></div>"
    )
    return mail(None, markup=markup, **headers)


def thunderbird(own, signature, wrote, earlier, **headers):
    """With the answer below the quotation, in flowed text."""
    text = f"{wrote}\n{_quoted(earlier)}\n\n{own.replace(' ', ' ' + chr(10), 3)}\n\n-- \n{signature}"
    return mail(text, plain={"params": {"format": "flowed"}, "cte": "base64"}, **headers)
