import pytest

from inkroute.mailroom.directory import discovery
from tests.api.running import refusal
from tests.cli.running import inkroute, lines
from tests.mailroom.desk import DELIVERY, INVOICE, REMINDER


@pytest.fixture
def archive(api):
    """Two letters from Brightfen and one from Corvane, none of them known."""
    api.set_rules()
    return [api.ingest(name).document.id for name in (INVOICE, REMINDER, DELIVERY)]


def test_naming_a_group_once_enrols_it_and_routes_its_mail(on_each_database, api, admin, archive):
    assert admin.get("/v1/discovery").json()["items"] == []
    (group,) = admin.post("/v1/discovery", json={"kind": "logo"}).json()["items"]
    assert {member["id"] for member in group["members"]} == set(archive[:2])
    assert admin.get("/v1/discovery").json()["items"] == [group]

    address, (kept, left_out) = f"/v1/discovery/{group['group']}", group["members"]
    nothing = admin.post(address, json={"name": "brightfen", "without": [kept["mark"], left_out["mark"]]})
    assert refusal(nothing) == (422, "empty_group")
    (sample,) = admin.post(address, json={"name": "brightfen", "without": [left_out["mark"]]}).json()["items"]
    assert sample["document"] == kept["id"]
    assert refusal(admin.post(address, json={"name": "other"})) == (404, "not_found")
    api.work()
    assert [api.document(id_).route.to for id_ in archive] == ["accounts", "accounts", "review"]
    assert admin.post("/v1/discovery", json={"kind": "logo"}).json()["items"] == []


def test_a_named_group_of_routed_mail_is_offered_again_only_if_its_samples_go(api, admin):
    admin.put("/v1/rules", json={"text": "rules: [{name: all, when: always, to: archive}]"})
    first, _ = (api.ingest(name).document.id for name in (INVOICE, REMINDER))

    def groups():
        discovery.regroup(api.services, "logo")
        return discovery.unnamed_groups(api.services)

    enrolled = discovery.name_group(api.services, groups()[0].id, "brightfen", "test")
    assert groups() == []
    for sample in enrolled:
        admin.delete(f"/v1/gallery/{sample.id}")
    assert [group.size for group in groups()] == [2]
    admin.delete(f"/v1/documents/{first}")
    assert discovery.unnamed_groups(api.services) == []


def test_the_command_shows_the_groups_writes_their_crops_and_names_one(api, archive, tmp_path):
    (group,) = lines("discover", "--kind", "logo", "--crops", tmp_path / "crops")
    written = {path.name for path in (tmp_path / "crops" / "logo" / str(group["group"])).iterdir()}
    assert written == {f"{member['mark']}.png" for member in group["members"]}
    assert INVOICE in inkroute("discover").stdout
    assert {line["name"] for line in lines("discover", "name", group["group"], "brightfen")} == {"brightfen"}
    assert [api.document(id_).route.to for id_ in archive] == ["accounts", "accounts", "review"]


def test_the_command_says_when_there_is_no_mail():
    result = inkroute("discover", "--json")
    assert (result.stdout, "No mail is stored" in result.stderr) == ("", True)


def test_a_department_given_with_the_name_needs_no_rule(api, admin):
    mail = [api.ingest(name).document.id for name in (INVOICE, REMINDER)]
    (group,) = admin.post("/v1/discovery", json={"kind": "logo"}).json()["items"]
    admin.post(f"/v1/discovery/{group['group']}", json={"name": "brightfen", "to": "utilities"})
    api.work()
    assert [api.document(id_).route.to for id_ in mail] == ["utilities", "utilities"]
    (sender,) = admin.get("/v1/senders").json()["items"]
    assert "name" in {each["kind"] for each in sender["evidence"]}


def test_a_dismissed_mark_is_not_offered_or_learnt_until_it_is_restored(
    on_each_database, api, admin, archive
):
    (group,) = admin.post("/v1/discovery", json={"kind": "logo"}).json()["items"]
    address = f"/v1/discovery/{group['group']}/dismiss"
    assert admin.post(address).status_code == 204
    assert admin.post("/v1/discovery", json={"kind": "logo"}).json()["items"] == []
    assert admin.get("/v1/discovery?dismissed=true").json()["items"] == [group]
    learnt = admin.post("/v1/senders", data={"name": "brightfen", "document": archive[0]}).json()
    assert "logo" not in {sample["kind"] for sample in learnt["samples"]}
    assert admin.delete(address).status_code == 204
    assert [each["group"] for each in admin.get("/v1/discovery").json()["items"]] == [group["group"]]
    assert refusal(admin.delete(address)) == (404, "not_found")
