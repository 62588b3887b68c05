"""Wrappers of each kind, made in memory from their specifications."""

import io
import struct
import zipfile

import pikepdf

SECTOR, MINI_SECTOR, MINI_CUTOFF = 512, 64, 4096
END, FREE, FAT_SECTOR = 0xFFFFFFFE, 0xFFFFFFFF, 0xFFFFFFFD


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(data := io.BytesIO(), "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def edited(data, change, **options):
    """A PDF after `change` has worked on its objects."""
    with pikepdf.open(io.BytesIO(data)) as file:
        change(file)
        file.save(result := io.BytesIO(), **options)
    return result.getvalue()


def streamed_envelope(content, piece=1000):
    """CMS signed data as a signer writes it who does not know the length in advance."""
    pkcs7, pieces = bytes.fromhex("06092a864886f70d0107"), range(0, len(content), piece)
    parts = (content[start : start + piece] for start in pieces)
    body = b"".join(b"\x04\x82" + len(part).to_bytes(2) + part for part in parts)
    head = b"\x30\x80" + pkcs7 + b"\x02\xa0\x80\x30\x80\x02\x01\x01\x31\x00\x30\x80" + pkcs7 + b"\x01"
    return head + b"\xa0\x80\x24\x80" + body + bytes(6) + b"\x31\x00" + bytes(6)


def winmail(*attachments, html=None):
    """Each is (name, content), and may add a Content-ID. A winmail.dat is stored as an attached message."""

    def attribute(level, id_, value):
        return struct.pack("<BHHI", level, id_, 6, len(value)) + value + struct.pack("<H", sum(value) % 65536)

    def sized(kind, id_, value):
        return struct.pack("<HHII", kind, id_, 1, len(value)) + value + bytes(-len(value) % 4)

    data = b"\x78\x9f\x3e\x22\x01\x00" + attribute(1, 0x9007, struct.pack("<II", 1252, 0))
    if html:
        data += attribute(1, 0x9003, struct.pack("<I", 1) + sized(0x102, 0x1013, html.encode()))
    for name, content, *ids in attachments:
        named = struct.pack("<HH16sIII", 0x0003, 0x8001, bytes(16), 0, 7, 1)
        properties = [named, sized(0x1F, 0x3707, f"{name}\0".encode("utf-16-le"))]
        properties += [sized(0x1E, 0x3712, id_.encode()) for id_ in ids]
        data += attribute(2, 0x9002, bytes(14))
        if content.startswith(data[:4]):
            properties.append(sized(0x0D, 0x3701, bytes(16) + content))
        else:
            data += attribute(2, 0x800F, content)
        data += attribute(2, 0x9005, struct.pack("<I", len(properties)) + b"".join(properties))
    return data


def outlook_tree(*attachments, **streams):
    """Each attachment is (name, content): bytes, another tree, or None for a link."""
    tree = {
        "__properties_version1.0": bytes(32),
        "__substg1.0_0037001F": "Überweisung".encode("utf-16-le"),
        "__substg1.0_5D01001E": b"zoe@example.org",
        "__recip_version1.0_#00000000": {"__substg1.0_39FE001E": b"post@example.com"},
    } | {f"__substg1.0{name}": value for name, value in streams.items()}
    for number, (name, content) in enumerate(attachments):
        own = tree[f"__attach_version1.0_#{number:08X}"] = {"__substg1.0_3707001F": name.encode("utf-16-le")}
        if content is not None:
            own["__substg1.0_3701" + ("000D" if isinstance(content, dict) else "0102")] = content
    return tree


def compound_file(tree):
    """An OLE compound file (MS-CFB) from nested dictionaries of bytes."""
    sectors, fat, mini, mini_fat, entries = bytearray(), [], bytearray(), [], []

    def chain(data, store=sectors, table=fat, size=SECTOR):
        first, count = len(table), -(-len(data) // size)
        table += [*range(first + 1, first + count), END][:count]
        store += data.ljust(count * size, b"\0")
        return first if count else END

    def add(name, value):
        entries.append(
            entry := {"name": name, "kind": 1, "right": FREE, "child": FREE, "start": 0, "size": 0}
        )
        number = len(entries) - 1
        if isinstance(value, dict):
            for child in reversed([add(*item) for item in value.items()]):
                entries[child]["right"], entry["child"] = entry["child"], child
        else:
            start = chain(value, mini, mini_fat, MINI_SECTOR) if len(value) < MINI_CUTOFF else chain(value)
            entry.update(kind=2, start=start, size=len(value))
        return number

    def numbers(values, size):
        return struct.pack(f"<{len(values)}I", *values).ljust(size, b"\xff")

    def record(name, kind, right, child, start, size):
        coded = name.encode("utf-16-le")
        return struct.pack("<64sHBBIII36xIQ", coded, len(coded) + 2, kind, 1, FREE, right, child, start, size)

    add("Root Entry", tree)
    entries[0].update(kind=5, start=chain(bytes(mini)), size=len(mini))
    mini_count = -(-len(mini_fat) // 128)
    mini_start = chain(numbers(mini_fat, mini_count * SECTOR))
    directory = chain(b"".join(record(**entry) for entry in entries))
    places = range(len(fat), len(fat) + len(fat) // 127 + 1)
    sectors += numbers(fat + [FAT_SECTOR] * len(places), len(places) * SECTOR)
    fields = 62, 3, 0xFFFE, 9, 6, 0, len(places), directory, 0, MINI_CUTOFF, mini_start, mini_count, END, 0
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack("<16x5H6x9I", *fields)
    return header + numbers(places, 436) + bytes(sectors)
