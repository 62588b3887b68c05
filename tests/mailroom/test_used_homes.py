"""A home that a release has worked in says the same today, and the work goes on.

`test_released_homes.py` has the first release's home on SQLite.
"""

import io
import json
import shutil
import subprocess
import sys
from contextlib import closing
from email.message import EmailMessage
from fnmatch import fnmatch

import pytest
from PIL import Image

from inkroute import Mailroom
from inkroute.mailroom.flow import upkeep
from inkroute.settings import Settings
from inkroute_workers.delivery import attempts, destinations
from tests import releases
from tests.api.running import Api
from tests.mailroom import old_office
from tests.mailroom.old_office import Office, answer, run
from tests.planted import WORD, joined, letter, places
from tests.stack import environment_for

pytestmark = pytest.mark.slow
MEANT_TO_DIFFER = ("*.oldest_seconds", "rules*.warnings", "*.attempts")
CLINIC = ("Tarnwick Clinic Ltd", "www.tarnwickclinic.co.uk")
LAWYERS = ("Osgrove Chambers LLP", "www.osgrovechambers.co.uk")


@pytest.fixture
def mail(tmp_path, demo):
    def note(text, *head):
        return letter(*head, "", "Dear Sirs,", text)

    writers = {"for-sales": "Ashby Tools", "for-stores": "Birch Paper", "for-canteen": "Cole Foods"}
    writers |= {"for-legal-wrongly": "Harbour Mills", "reviewed": f"{WORD} Glass", "junk": "Lucky Draw"}
    files = {f"{name}.pdf": note("Please collect the pallets.", firm) for name, firm in writers.items()}
    files["stack.pdf"] = joined(*(note("We write.", firm) for firm in ("Oakfield Dairy", "Zanzibar", "Penn")))
    message = EmailMessage()
    message["From"], message["Subject"] = "anne@example.org", "The lease"
    message.set_content("See attached.")
    message.add_attachment(note("The lease ends.", "Dunn Estates"), "application", "pdf", filename="a.pdf")
    files["for-legal.eml"] = bytes(message)
    Image.effect_noise((300, 300), 50).save(picture := io.BytesIO(), "PNG")
    files["broken.png"] = picture.getvalue()[:100] + bytes(100) + picture.getvalue()[200:]
    for number, day in enumerate(("Monday", "Tuesday", "Friday")):
        files[f"sorted/Human Resources/{number}.pdf"] = note(f"The nurse comes on {day}.", *CLINIC)
        files[f"sorted/legal/{number}.pdf"] = note(f"The hearing is on {day}.", *LAWYERS)
    files["sorted/legal/reviewed.pdf"] = files["reviewed.pdf"]
    files["later.pdf"] = note("Our prices rise in May.", *CLINIC)
    folder = tmp_path / "mail"
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    shutil.copy(demo / "mail/06-reminder.tif", folder / "waiting.tif")
    for kind, name in (("logo", "corvane"), ("seal", "corvane"), ("signature", "sofia-lindqvist")):
        shutil.copy(demo / "gallery" / kind / name / "1.png", folder / f"{kind}.png")
    return folder


def differences(then, now, path):
    """New fields are none."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            yield from differences(value, now.get(key, "no such field"), f"{path}.{key}")
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for pair in zip(then, now, strict=True):
            yield from differences(*pair, path)
    elif then != now and not any(fnmatch(path, each) for each in MEANT_TO_DIFFER):
        yield path, then, now


@pytest.mark.parametrize(
    ("release", "on_each_database"),
    [("37a66a1", "postgresql"), ("d381ae0", "sqlite"), ("d381ae0", "postgresql")],
    indirect=["on_each_database"],
)
def test_it_opens_whole_and_the_work_goes_on(release, on_each_database, empty_redis, mail, tmp_path):
    settings, has_learnt = Settings.load(), release != "37a66a1"
    servers = {"INKROUTE_REDIS_URL": settings.redis_url, "INKROUTE_DATABASE_URL": settings.database_url or ""}
    environment = environment_for(settings.home, PYTHONPATH=releases.code_of(release), **servers)
    subprocess.run([sys.executable, "-P", old_office.__file__, mail], env=environment, check=True)
    keys, answers = json.loads((mail / "answers.json").read_text()).values()

    with closing(Api(settings)) as api, Mailroom() as mailroom:
        services, client = api.services, api.client(secret=keys["chief"])
        office = Office(client, mail)
        attempts.start_afresh(services, destinations.load(services))
        changed = {
            (then, now)
            for path in sorted(answers)
            for _, then, now in differences(answers[path], answer(client, f"/v1/{path}"), path)
        }
        # A stack is kept back until the pages of its deleted part have been blanked.
        assert {each for each in changed if each[1] != 503} == {("Gone Person", "(erased)")}
        before = office.documents()
        assert before["broken.png"]["status"] == "failed"
        assert (
            api.client(secret=keys["scanner"]).get(f"/v1/documents/{before['waiting.tif']['id']}").is_success
        )

        if has_learnt:
            assert mailroom.analyze(mail / "later.pdf").route.to == "human-resources"
        upkeep.tidy_up(services)
        run("reindex")
        office.ingest("for-legal.eml", "waiting.tif")
        assert office.documents().keys() == before.keys()
        assert mailroom.search_words(WORD)[0].id == before["reviewed.pdf"]["id"]
        if has_learnt:
            assert not places(services, word="Zanzibar")
            assert mailroom.analyze(mail / "later.pdf").route.to == "human-resources"

        mailroom.rename_department("legal", "counsel")
        office.decide("waiting.tif", "review", to="counsel", sender={"name": "Brightfen"})
        if has_learnt:
            seen = Office(api.client(secret=keys["lawyers"]), mail).documents()
            assert seen.keys() == office.documents(to="counsel").keys() >= {"for-legal.eml", "waiting.tif"}
        mailroom.learn(mail / "sorted", precision=0.5)
        assert mailroom.analyze(mail / "sorted/legal/0.pdf").route.to == "counsel"
        assert mailroom.analyze(mail / "later.pdf").route.to == "human-resources"

        counted = client.get("/v1/statistics").json()["documents"]
        mailroom.delete(before["reviewed.pdf"]["id"])
        assert places(services) == {"post"}, "only the delivered copy is left"
        assert client.get("/v1/statistics").json()["documents"] == counted

        run("export", tmp_path / "setup.zip")
        names = {each.name for each in mailroom.senders()}
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("INKROUTE_HOME", str(tmp_path / "another"))
        patch.delenv("INKROUTE_DATABASE_URL", raising=False)
        run("import", tmp_path / "setup.zip", "--yes")
        with Mailroom() as another:
            assert {each.name for each in another.senders()} == names >= {"Corvane", "corvane"}
