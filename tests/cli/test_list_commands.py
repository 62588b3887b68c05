from tests.cli.running import inkroute, lines
from tests.lists.mail import message


def test_a_list_is_reported_by_row_and_mail_then_goes_by_it(tmp_path):
    file, mail = tmp_path / "claims.csv", tmp_path / "letter.eml"
    mail.write_bytes(message("Schaden KS 2026/004711"))
    file.write_bytes("Akte;Büro;Notiz\nKS-2026-004711;motor;dringend\n1,23E+11;motor;\n".encode("cp1252"))
    command = "references", "import", file, "--encoding", "cp1252", "--column", "department=Büro"
    assert "has rounded it to 1,23E+11" in inkroute(*command, status=1).stdout
    (report,) = lines(*command, status=1)
    assert (report["error"]["code"], report["stored"], lines("references", "list")) == (
        "rows_rejected",
        False,
        [],
    )
    assert "Imported: 1 added, 1 rejected." in inkroute(*command, "--skip-rejected").stdout
    (routed,) = lines("analyze", mail)
    assert (routed["route"]["to"], routed["references"][0]["details"]) == ("motor", {"Notiz": "dringend"})
    inkroute("references", "add", "KS-2026-004712", "--to", "motor", "--detail", "Notiz=neu")
    inkroute("references", "remove", "ks2026004711")
    assert "Notiz: neu" in inkroute("references", "list", "KS 2026").stdout
    assert len(lines("references", "list")) == 1
