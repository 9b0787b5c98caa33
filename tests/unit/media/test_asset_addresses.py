import pytest

from copydesk.domain.media.addresses import Library, is_asset_address

LIBRARY = Library.of("daily", "2030-01-01T12:00:00.000Z")
PATH = "/media/" + LIBRARY.new_key("m1", "a" * 32, "jpg")
NAMESAKE = "/media/" + Library.of("daily", "2031-01-01T12:00:00.000Z").new_key("m1", "a" * 32, "jpg")


@pytest.mark.parametrize(
    ("stored", "shown"),
    [
        (PATH, f"https://new.test/live{PATH}"),
        (f'<img src="http://127.0.0.1:9090{PATH}?w=400">', f'<img src="https://new.test/live{PATH}?w=400">'),
        (f"https://new.test/live{PATH}", f"https://new.test/live{PATH}"),
        (f"https://cdn.test/fit/https://old.test/a/b{PATH}", f"https://cdn.test/fit/https://new.test/live{PATH}"),
        (f"https://other.test{NAMESAKE}", f"https://other.test{NAMESAKE}"),
        ("https://blog.test/media/daily/a.jpg", "https://blog.test/media/daily/a.jpg"),
    ],
)
def test_only_the_projects_own_assets_get_the_stacks_address(stored, shown):
    assert LIBRARY.addressed(stored, "https://new.test/live") == shown


def test_only_the_addresses_of_images_and_videos_are_stored_as_paths():
    url = f"https://old.test{PATH}"
    given = [{"image": {"mediaId": "m1", "url": url, "originalUrl": url, "note": url}}, {"url": url}]
    assert LIBRARY.with_paths(given) == [
        {"image": {"mediaId": "m1", "url": PATH, "originalUrl": PATH, "note": url}},
        {"url": url},
    ]


def test_an_assets_address_is_told_from_others():
    assert [is_asset_address(url) for url in (PATH, f"https://a.test{PATH}", "/media/a.jpg")] == [True, True, False]
