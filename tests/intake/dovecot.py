"""A real IMAP server on loopback, with its own configuration and certificate authority."""

import contextlib
import grp
import os
import pwd
import shutil
import socket
import subprocess
import tempfile
import uuid
from pathlib import Path

from imapclient import IMAPClient

from inkroute_workers.stack.ports import free_port
from tests import needs
from tests.intake.provider import Provider
from tests.stack import until

PASSWORD = 'a "pass\\word'

# In the syntax of Dovecot 2.3. A user's name picks the rights: see `Dovecot.new_user`.
_CONFIGURATION = """
base_dir = {folder}/run
state_dir = {folder}/state
log_path = {folder}/log
protocols = imap
listen = 127.0.0.1
ssl_cert = <{folder}/server.pem
ssl_key = <{folder}/server.pem
disable_plaintext_auth = no
auth_failure_delay = 0
default_internal_user = {user}
default_internal_group = {group}
default_login_user = {user}
first_valid_uid = 1
mail_location = maildir:~/mail
mail_fsync = never
mail_plugins = acl
plugin {{
  acl = vfile:{folder}/rights
}}
auth_mechanisms = plain xoauth2
passdb {{
  driver = oauth2
  mechanisms = xoauth2
  args = {folder}/oauth2.conf
}}
passdb {{
  driver = passwd-file
  mechanisms = none plain
  args = {folder}/users
}}
userdb {{
  driver = static
  args = uid={user} gid={group} home={folder}/homes/%u
}}
service anvil {{
  chroot =
  unix_listener anvil-auth-penalty {{
    mode = 0
  }}
}}
service imap-login {{
  chroot =
  inet_listener imap {{
    port = {port}
  }}
  inet_listener imaps {{
    port = {tls_port}
  }}
}}
"""
# Rights of RFC 4314, by mailbox. Without `w` a server keeps no keywords, and without `s` not even \\Seen.
_RIGHTS = "NoKeywords owner lrsik\nReadOnly owner lrik\n"
_OAUTH2 = """
introspection_mode = post
introspection_url = {url}/introspect
active_attribute = active
active_value = true
"""
_USERS = 60


class Dovecot:
    def __init__(self):
        self._program, trustme = needs.program("dovecot"), needs.module("trustme")
        self.folder = Path(tempfile.mkdtemp(prefix="inkroute-imap-"))
        self.folder.chmod(0o755)
        self.port, self.tls_port, self.authority = free_port(), free_port(), self.folder / "authority.pem"
        # Dovecot will not read mail as root.
        user = pwd.getpwnam("nobody") if os.geteuid() == 0 else pwd.getpwuid(os.geteuid())
        (self.folder / "homes").mkdir()
        os.chown(self.folder / "homes", user.pw_uid, user.pw_gid)

        authority = trustme.CA()
        authority.cert_pem.write_to_path(self.authority)
        authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(
            self.folder / "server.pem"
        )
        self._unused = [f"{uuid.uuid4().hex}@example.org" for _ in range(_USERS)]
        users = [f"{name}:{{PLAIN}}{PASSWORD}\n" for name in self._unused]
        (self.folder / "users").write_text("".join(users) + "zoe:{PLAIN}Grüße\n", "utf-8")
        self.provider = Provider()
        (self.folder / "oauth2.conf").write_text(_OAUTH2.format(url=self.provider.url))
        (self.folder / "rights").write_text(_RIGHTS)
        (self.folder / "dovecot.conf").write_text(
            _CONFIGURATION.format(
                folder=self.folder,
                user=user.pw_name,
                group=grp.getgrgid(user.pw_gid).gr_name,
                port=self.port,
                tls_port=self.tls_port,
            )
        )
        self.start()

    def new_user(self):
        return self._unused.pop()

    def client(self, user):
        client = IMAPClient("127.0.0.1", self.port, ssl=False, timeout=30)
        client.login(user, PASSWORD)
        return client

    def start(self):
        self._process = subprocess.Popen([self._program, "-F", "-c", self.folder / "dovecot.conf"])
        until(self._answers)

    def stop(self):
        """As in a crash, sessions end with no farewell."""
        children = needs.module("psutil").Process(self._process.pid).children()
        self._process.kill()
        self._process.wait()
        for child in children:
            with contextlib.suppress(needs.module("psutil").NoSuchProcess):
                child.kill()
        until(lambda: not self._answers())

    def close(self):
        self.stop()
        self.provider.close()
        shutil.rmtree(self.folder, ignore_errors=True)

    def _answers(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.tls_port)) == 0
