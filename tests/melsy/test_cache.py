import pytest

from melsy.disk.cache import DiskCache


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("MELSY_CACHE", str(tmp_path / "cache"))
    return DiskCache()


def test_an_entry_comes_back(cache):
    assert cache.get("model") is None
    cache.put("model", b"code")
    assert DiskCache().get("model") == b"code"


@pytest.mark.parametrize("harm", [lambda x: x[:-1], lambda x: b"", lambda x: x[:-1] + b"?"])
def test_a_damaged_entry_is_a_miss_and_can_be_replaced(cache, harm):
    cache.put("model", b"code")
    entry = cache.folder / "model"
    entry.write_bytes(harm(entry.read_bytes()))
    assert cache.get("model") is None
    cache.put("model", b"code")
    assert cache.get("model") == b"code"


def test_an_entry_under_another_name_is_a_miss(cache):
    cache.put("old", b"code")
    (cache.folder / "old").rename(cache.folder / "new")
    assert cache.get("new") is None


def test_a_cache_that_cannot_be_written_stops_nothing(cache):
    cache.folder.write_text("a file stands where the folder should", "utf-8")
    cache.put("model", b"code")
    assert cache.get("model") is None
