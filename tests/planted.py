"""Mail with a planted word, and a search for it in everything that Inkroute keeps."""

import io
import zipfile
import zlib
from contextlib import suppress

import pikepdf
import sqlalchemy as sa

from tests.pages.test_layer import typed

WORD = "Quixotry"


def letter(*lines):
    shown = " ".join(f"({line}) '" for line in lines)
    return typed(content=f"BT /F 14 Tf 22 TL 72 720 Td {shown} ET")


def joined(*letters):
    with pikepdf.new() as stack:
        sources = [pikepdf.open(io.BytesIO(each)) for each in letters]
        for source in sources:
            stack.pages.extend(source.pages)
        stack.save(file := io.BytesIO())
    return file.getvalue()


def places(services, *folders, word=WORD):
    """Every column of every table, as the database lists them, and every file of the home and the folders."""
    found, wanted = set(), word.lower().encode()
    with services.catalog.reading() as db:
        for table in sa.inspect(db).get_table_names():
            for row in db.exec_driver_sql(f'SELECT * FROM "{table}"').mappings():
                found |= {f"{table}.{name}" for name, value in row.items() if wanted in _plain(value)}
    for folder in (services.settings.home, *folders):
        for path in folder.rglob("*"):
            if wanted in _plain(path.name) or (path.is_file() and wanted in _plain(path.read_bytes())):
                found.add(path.relative_to(folder).parts[0])
    return found


def _plain(value):
    """In lower case, with what is packed in it unpacked. numpy stores text with four bytes a letter."""
    data = bytes(value) if isinstance(value, bytes | memoryview) else str(value).encode()
    inner = []
    with suppress(zlib.error):
        inner.append(zlib.decompress(data))
    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            inner += map(archive.read, archive.namelist())
    if data.startswith(b"%PDF"):
        with pikepdf.open(io.BytesIO(data)) as pdf:
            inner += [each.read_bytes() for each in pdf.objects if isinstance(each, pikepdf.Stream)]
    return b" ".join([data.replace(b"\0", b"").lower(), *map(_plain, inner)])
