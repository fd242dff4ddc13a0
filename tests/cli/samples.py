"""Write a file in each format that people keep credentials in, with the programs that write them where there is one.

Usage: samples.py DIRECTORY TOKEN SEED
"""

import base64
import gzip
import io
import json
import lzma
import pickle
import plistlib
import random
import sqlite3
import struct
import subprocess
import sys
import tarfile
import tempfile
import zipfile
import zlib
from email.message import EmailMessage
from pathlib import Path

DIRECTORY, TOKEN, RANDOM = Path(sys.argv[1]), sys.argv[2], random.Random(sys.argv[3])
LINE = "the quick brown fox jumps over the lazy dog\n"


def filler(most=3000):
    """Of a length that moves what follows past the edges of heads, windows and chunks."""
    return LINE * RANDOM.randrange(1, most)


def settings():
    return f"{filler(20)}TOKEN={TOKEN}\n".encode()


def piped(command, data):
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "in").write_bytes(data)
        subprocess.run(command, shell=True, check=True, cwd=scratch, stdout=subprocess.DEVNULL)
        return Path(scratch, "out").read_bytes()


def zipped(data, comment=b""):
    out, member = io.BytesIO(), zipfile.ZipInfo(".env")
    member.comment, member.compress_type = comment, zipfile.ZIP_DEFLATED
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr(member, data)
    return out.getvalue()


def tarred(data):
    out, member = io.BytesIO(), tarfile.TarInfo(".env")
    member.size = len(data)
    with tarfile.open(fileobj=out, mode="w") as archive:
        archive.addfile(member, io.BytesIO(data))
    return out.getvalue()


def compiled(source, flags=""):
    return piped(f"g++ -O1 {flags} -x c++ in -o out", source.encode())


def program(data):
    """Its constants hold those bytes, and its code is long enough to be passed over."""
    code = 'asm(".text\\n.fill 40000, 1, 0");'
    return compiled(f"extern const unsigned char data[] = {{{','.join(map(str, data))}}};{code}int main() {{}}")


def mail(body, encoding, attachment=None):
    message = EmailMessage()
    message["From"], message["Subject"] = "a@example.org", "Access"
    message.set_content(body, cte=encoding)
    if attachment:
        message.add_attachment(attachment, maintype="application", subtype="zip", filename="a.zip")
    return message.as_bytes()


def beside_database(mode, suffix, before, after):
    with tempfile.TemporaryDirectory() as scratch:
        database = sqlite3.connect(f"{scratch}/a.db")
        database.executescript(f"pragma journal_mode={mode}; create table t(a, b); {before}; {after}")
        data = Path(f"{scratch}/a.db{suffix}").read_bytes()
        database.close()
        return data


def compound(stream):
    """One stream whose sectors are shuffled, as they are after much editing."""
    end, free, sectors = 0xFFFFFFFE, 0xFFFFFFFF, [stream[at : at + 512] for at in range(0, len(stream), 512)]
    chain = RANDOM.sample(range(2, 2 + len(sectors)), len(sectors))
    table = [0xFFFFFFFD, end] + [free] * 126
    body = [b""] * len(sectors)
    for sector, following, data in zip(chain, [*chain[1:], end], sectors, strict=True):
        table[sector], body[sector - 2] = following, data.ljust(512, b"\0")
    name = "WordDocument".encode("utf-16-le")
    directory = struct.pack("<64sHBB3I36xIQ", name, len(name) + 2, 2, 1, free, free, free, chain[0], len(stream))
    fields = (0x3E, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, end, 0, end, 0, 0, *[free] * 108)
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack("<16x5H6x9I109I", *fields)
    return header + struct.pack("<128I", *table) + directory.ljust(512, b"\0") + b"".join(body)


def pdf():
    stream = zlib.compress(f"BT /F 9 Tf 20 700 Td (use {TOKEN}) Tj ET".encode())
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"<</Type/Pages/Kids[3 0 R]/Count 1>>",
        b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 612 792]/Contents 4 0 R/Resources<</Font<</F 5 0 R>>>>>>",
        b"<</Length %d/Filter/FlateDecode>>\nstream\n%s\nendstream" % (len(stream), stream),
        b"<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>",
    ]
    out, table = b"%PDF-1.4\n", b"xref\n0 6\n0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        table += b"%010d 00000 n \n" % len(out)
        out += b"%d 0 obj\n%s\nendobj\n" % (number, body)
    return out + table + b"trailer\n<</Size 6/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n" % len(out)


def restricted_pdf(options):
    return piped(f"qpdf --allow-weak-crypto --object-streams=generate --encrypt '' x {options} -- in out", pdf())


def field(number, data):
    assert len(data) < 128
    return bytes([number << 3 | 2, len(data)]) + data


def erlang_module(constant):
    term = b"\x83m" + struct.pack(">I", len(constant)) + constant
    table = struct.pack(">II", 1, len(term)) + term
    chunk = struct.pack(">I", len(table)) + zlib.compress(table)
    return b"FOR1" + struct.pack(">I", len(chunk) + 12) + b"BEAMLitT" + struct.pack(">I", len(chunk)) + chunk


def samples():
    token, script = TOKEN.encode(), f"#!/bin/sh\n{filler()}exit\n".encode()
    glued = program(b"out of capacity" + token + b"markWorkerStop")
    empty_program = program(b"nothing")
    insert = f"insert into t values('billing', '{TOKEN}')"
    helm = base64.b64encode(base64.b64encode(gzip.compress(json.dumps({"config": filler() + TOKEN}).encode())))
    user_data = b"#cloud-config\nwrite_files:\n- content: " + base64.b64encode(gzip.compress(settings()))
    return {
        "program": glued,
        "program-wide": program(f"\0{TOKEN}\0".encode("utf-16-le")),
        "program-resource": program(b"before" + gzip.compress(settings()) + b"after"),
        "library": piped("g++ -c -x c++ in -o a.o && ar rc out a.o", f'const char* a = "{TOKEN}";'.encode()),
        "wasm": b"\0asm\1\0\0\0\x0b\x40\1\0\x41\0\x0b\x3alength" + token + b"overflow",
        "dex": b"dex\n035\0" + bytes(104) + b"(" + token + b"\0",
        "self-extracting-zip": empty_program + zipped(settings()),
        "self-extracting-7z": empty_program + piped("bsdtar --format 7zip -cf out in", settings()),
        "script-zip": script + zipped(settings()),
        "script-tgz": script + gzip.compress(tarred(settings())),
        "script-tar": script + tarred(settings()),
        "script-xz": b"#!/bin/sh\nexit\n" + lzma.compress(settings()),
        "picture-zip": b"\x89PNG\r\n\x1a\n\0" + RANDOM.randbytes(20000) + zipped(settings()),
        "zip-comment": zipped(b"clean", b"deploy with " + token),
        "deflate64": piped("7z a -tzip -mm=Deflate64 a.zip in && mv a.zip out", filler().encode() * 2 + settings()),
        "zlib": zlib.compress(settings()),
        "lzma": lzma.compress(settings(), lzma.FORMAT_ALONE, filters=[{"id": lzma.FILTER_LZMA1, "lc": 4, "pb": 0}]),
        "iso": piped("bsdtar --format iso9660 -cf out in", settings()),
        "plist": plistlib.dumps({"Key": TOKEN, "User": "billing"}, fmt=plistlib.FMT_BINARY),
        "pickle": pickle.dumps({"key": TOKEN, "user": "billing"}),
        "old-pickle": pickle.dumps({"key": TOKEN, "user": "billing"}, 2),
        "protobuf": b"\x08\3" + field(5, token) + field(6, b"billing"),
        "wal": beside_database("wal", "-wal", "select 1", insert),
        "journal": beside_database("persist", "-journal", insert, "delete from t where a > ''"),
        "doc": compound(b"\xec\xa5".ljust(2008, b"\0") + f"Use {TOKEN} for now.\r{LINE * 50}".encode("utf-16-le")),
        "rotated-log": bytes(RANDOM.randrange(1, 200_000)) + settings(),
        "late-hole": filler().encode() + bytes(5000) + settings(),
        "environment": f"HOME=/root\0TOKEN={TOKEN}\0USER=root\0".encode(),
        "wide-then-narrow": filler().encode("utf-16") + f"TOKEN={TOKEN}".encode(),
        "narrow-then-wide": filler().encode() + f"TOKEN={TOKEN}\r\n".encode("utf-16"),
        "quoted-printable": mail(f"{filler()}Hi Zoë, here is the one for the new job: {TOKEN}\n", "quoted-printable"),
        "beam": erlang_module(TOKEN.encode()),
        "calendar": f"BEGIN:VCALENDAR\r\n{filler()}DESCRIPTION:{'.' * 50} {TOKEN[:12]}\r\n {TOKEN[12:]}\r\n".encode(),
        "rtf": f"{{\\rtf1 {filler()}\\par {{\\b {TOKEN[:12]}}}{{\\i {TOKEN[12:]}}}\\par}}".encode(),
        "attachment": mail(filler(), "7bit", zipped(RANDOM.randbytes(40_000).hex(" ").encode() + settings())),
        "helm": filler().encode() + b"release: " + helm + b"\nother: value\n",
        "cloud-init": b'{"UserData": "' + base64.b64encode(user_data) + b'"}',
        "displaced-pdf": b"\r\n" + pdf(),
        "pdf-rc4-40": restricted_pdf("40"),
        "pdf-rc4-128": restricted_pdf("128"),
        "pdf-aes-128": restricted_pdf("128 --use-aes=y"),
        "pdf-aes-256": restricted_pdf("256"),
    }


DIRECTORY.mkdir()
for name, content in samples().items():
    (DIRECTORY / name).write_bytes(content)
