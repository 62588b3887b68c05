"""A user of the test's Dovecot, with mailboxes that the intake reads."""

from dataclasses import replace

from imapclient import RECENT

from inkroute_workers.intake.mailbox import Mailbox
from tests.intake.dovecot import PASSWORD
from tests.pages.made import message, several


def letter(pages=1):
    return message(("scan.tif", several("TIFF", pages, compression="group4")))


class Account:
    def __init__(self, dovecot, office):
        self.server, self.office, self.user, self.opened = dovecot, office, dovecot.new_user(), []

    def receive(self, mail, folder="INBOX", flags=()):
        data = mail.as_bytes(policy=mail.policy.clone(linesep="\r\n"))
        with self.server.client(self.user) as client:
            if not client.folder_exists(folder):
                client.create_folder(folder)
            client.append(folder, data, flags)
        return data

    def flags(self, folder="INBOX"):
        with self.server.client(self.user) as client:
            client.select_folder(folder, readonly=True)
            return [set(flags) - {RECENT} for _, flags in sorted(client.get_flags(client.search()).items())]

    def mailbox(self, folder="", clock=lambda: 0, **settings):
        url = f"imaps://127.0.0.1:{self.server.tls_port}/{folder}"
        settings = {"imap_url": url, "imap_user": self.user, "imap_password": PASSWORD} | settings
        services = self.office.services
        self.opened.append(Mailbox(replace(services.settings, **settings), services.catalog, clock))
        return self.opened[-1]

    def look(self, box=None):
        return list((box or self.mailbox()).look(self.office.reception))

    def close(self):
        for box in self.opened:
            box.close()
