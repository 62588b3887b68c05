"""Lists as files, and mail that needs no OCR."""

import io
from email.message import EmailMessage

import openpyxl


def workbook(*rows, formats=(), sheets=("List",)):
    """`formats` maps cells such as "A2" to their number formats."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name in sheets:
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell, form in dict(formats).items():
            sheet[cell].number_format = form
    book.save(file)
    return file.getvalue()


def message(subject, text="Please let me have your answer soon, as I have waited for it long enough."):
    mail = EmailMessage()
    mail["From"], mail["To"], mail["Subject"] = "someone@home.example", "post@nordfeld.example", subject
    mail.set_content(text)
    return mail.as_bytes()


def outcomes(report):
    return [(each.row, each.outcome) for each in report.rows]
