import gzip
import os

import pytest

from instances import InputError
from instances.files import read_text
from instances.writing import write_text


@pytest.fixture
def path(tmp_path):
    return tmp_path / "file.txt"


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_and_line_ends(path, mark, end, encoding):
    path.write_bytes(f"{mark}NAME : Süd{end}{end}倉庫{end}".encode(encoding))
    assert read_text(path) == "NAME : Süd\n\n倉庫\n"


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("latin-1", "Heßler, Wäscher, Bahçeci and Öncan"),
        ("latin-1", "Süd"),
        ("latin-1", "Größe"),
        ("latin-1", "Peça nº 3, São João, armazém"),
        ("cp1252", "crème brûlée, “œuf” à 5 €"),
        ("cp1251", "Склад готовой продукции, заказы на следующую неделю и остатки товаров"),
    ],
)
def test_legacy_code_pages(path, caplog, encoding, text):
    path.write_bytes(f"NAME : {text}\nTYPE : x\n".encode(encoding))
    assert read_text(path) == f"NAME : {text}\nTYPE : x\n"
    assert ("save it as UTF-8" in caplog.text) == (encoding not in ("latin-1", "cp1252"))


@pytest.mark.parametrize("encoding", ["shift_jis", "gbk"])
def test_too_little_text_to_tell_the_code_page_warns_and_keeps_the_data(path, caplog, encoding):
    path.write_bytes("NAME : 在庫一式\nNUM_CELLS : 45\n".encode(encoding))
    assert read_text(path).endswith("\nNUM_CELLS : 45\n")
    assert "save it as UTF-8" in caplog.text


def test_a_stray_byte_leaves_the_rest_of_utf_8_intact(path):
    path.write_bytes("Süd, ".encode() + "Öncan".encode("latin-1"))
    assert read_text(path) == "Süd, Öncan"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf \r\n", "is empty"),
        (gzip.compress(bytes(64), mtime=0), "not a text file"),
        (b"PK\x03\x04", "not a text file"),
        (bytes(64), "not a text file"),
        ("one\ntwo".encode("utf-16")[:-1], ":2: the file is cut off"),
    ],
)
def test_unreadable_content(path, data, message):
    path.write_bytes(data)
    with pytest.raises(InputError, match=f"file.txt.*{message}"):
        read_text(path)


def test_bad_paths(path):
    for bad, message in [(path, "no such file"), (path.parent, "a folder"), (3, "not a file name")]:
        with pytest.raises(InputError, match=message):
            read_text(bad)
    for bad, message in [(path / "x", "folder does not exist"), (path.parent, "is a folder")]:
        with pytest.raises(InputError, match=message):
            write_text(bad, "text")


def test_a_failed_write_loses_nothing(path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    write_text(path, "Süd\n")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(InputError, match="No space left"):
        write_text(path, "new")
    assert path.read_bytes() == "Süd\n".encode()
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and links")
def test_writing_keeps_permissions_and_links(path):
    plain, link = path.with_name("plain"), path.with_name("link")
    plain.write_text("")
    write_text(path, "old")
    assert path.stat().st_mode == plain.stat().st_mode
    path.chmod(0o640)
    link.symlink_to(path)
    write_text(link, "new")
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", 0o640)
