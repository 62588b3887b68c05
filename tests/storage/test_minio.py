"""What a real MinIO does with rights, quotas and versions."""

import json
import os
import re
import secrets
from contextlib import closing
from dataclasses import replace

import pytest
from minio import Minio, MinioAdmin
from minio.credentials import StaticProvider
from minio.versioningconfig import VersioningConfig

from inkroute.catalog.mail import documents
from inkroute.catalog.records import erasures
from inkroute.errors import SetupError, UnavailableError
from inkroute.mailroom.archive import erasing
from inkroute.mailroom.flow import submission
from inkroute.mailroom.services import Services
from inkroute.settings import Settings
from inkroute.storage import keys, open_store
from inkroute_workers.monitoring.readiness import Readiness
from tests.needs import ROOT


class Bucket:
    def __init__(self, server, **options):
        self.name = secrets.token_hex(6)
        self.settings = Settings.load(os.environ | server.environment(), s3_bucket=self.name)
        host = server.url.removeprefix("http://")
        root = StaticProvider(self.settings.s3_access_key, self.settings.s3_secret_key)
        self.client = Minio(host, credentials=root, secure=False)
        self.admin = MinioAdmin(endpoint=host, credentials=root, secure=False)
        self.client.make_bucket(self.name, **options)

    def keep_versions(self):
        self.client.set_bucket_versioning(self.name, VersioningConfig("Enabled"))

    def versions(self):
        listed = self.client.list_objects(self.name, recursive=True, include_version=True)
        return [each.object_name for each in listed]

    def user(self, denied=()):
        """The settings of a key with the policy in the manual, and no region."""
        written = re.search(r"```json\n(.*?)```", (ROOT / "docs/storage.md").read_text(), re.S)[1]
        policy = json.loads(written.replace(":::inkroute", f":::{self.name}"))
        for statement in list(policy["Statement"]) if denied else ():
            policy["Statement"].append(statement | {"Effect": "Deny", "Action": list(denied)})
        self.admin.user_add(self.name, "a-secret-key")
        self.admin.policy_add(self.name, policy=policy)
        self.admin.attach_policy([self.name], user=self.name)
        return replace(self.settings, s3_access_key=self.name, s3_secret_key="a-secret-key", s3_region=None)


@pytest.fixture
def bucket(minio_server):
    return Bucket(minio_server)


def test_with_the_rights_in_the_manual_no_version_outlives_erasure_or_the_probe(bucket):
    settings = bucket.user()
    store = open_store(settings)
    store.put("a/1/x", b"before versions")
    bucket.keep_versions()
    for name in ("a/1/x", "a/1/x", "a/1/hidden", "a/2/x"):
        store.put(name, b"data")
    bucket.client.remove_object(bucket.name, "a/1/hidden")
    store.erase("a/1/")
    with closing(Services(settings)) as services:
        Readiness(services).require()
    assert (bucket.versions(), store.get("a/2/x")) == (["a/2/x"], b"data")
    for name in ("a/2/x", "a/2/page"):
        store.put(name, b"rewritten")
    store.erase("a/2/", keep="a/2/x")
    assert (bucket.versions(), store.get("a/2/x")) == (["a/2/x"], b"rewritten")


def test_only_a_versioned_bucket_needs_the_rights_to_versions_and_none_needs_its_region(bucket):
    denied = ["s3:GetBucketLocation", "s3:ListBucketVersions", "s3:DeleteObjectVersion"]
    settings = bucket.user(denied)
    store = open_store(settings)
    store.check()
    store.put("a/1/x", b"data")
    store.erase("a/1/")
    assert bucket.versions() == []
    bucket.keep_versions()
    store.put("a/1/x", b"data")
    with pytest.raises(SetupError, match="s3:DeleteObjectVersion"):
        store.erase("a/1/")
    with closing(Services(settings)) as services:
        Readiness(services).require()


def test_locked_mail_is_not_called_erased_and_holds_up_no_other_erasure(minio_server):
    bucket = Bucket(minio_server, object_lock=True)
    with closing(Services(bucket.settings)) as services:
        ids = [submission.submit(services, text, "a.txt", actor="-").document.id for text in (b"One", b"Two")]
        locked = keys.original(ids[0])
        bucket.client.enable_object_legal_hold(bucket.name, locked)
        with services.catalog.writing() as db:
            for id_ in ids:
                documents.remove(db, id_)
                erasures.add(db, id_, at_once=True)
        with pytest.raises(SetupError, match="lift any lock"):
            erasing.sweep(services)
        assert bucket.versions() == [locked]
        bucket.client.disable_object_legal_hold(bucket.name, locked)
        erasing.sweep(services)
        assert bucket.versions() == []


def test_a_full_quota_is_named(bucket):
    bucket.admin.bucket_quota_set(bucket.name, 1000)
    with pytest.raises(UnavailableError, match=r"is full .* Raise its quota"):
        open_store(bucket.settings).put("a/1/x", bytes(2000))
