import gzip

import pytest

from copydesk.domain.errors import Invalid
from support.sources import SITE, attachment, convert, custom_field, export, outline, post, write

UPLOADS = f"{SITE}/wp-content/uploads"


@pytest.fixture
def read(tmp_path):
    return lambda *items, **options: convert(write(tmp_path, {"export": export(*items)}), **options)


def test_a_post_has_its_dates_names_and_old_addresses(read):
    more = (
        "<dc:creator>ada</dc:creator><excerpt:encoded>&lt;p&gt;In short&lt;/p&gt;</excerpt:encoded>"
        '<category domain="category">Q&amp;amp;A</category><category domain="post_tag">雨</category>'
    )
    author = "<wp:author><wp:author_login>ada</wp:author_login><wp:author_display_name>Ada L</wp:author_display_name>"
    item = post(7, title="A &amp;#8211; B", post_name="%e9%9b%a8", post_modified_gmt="2021-01-01 00:00:00", more=more)
    entry = read(f"{author}</wp:author>", item).only
    assert (entry["id"], entry["title"], entry["contentType"]) == ("7", "A – B", "article")
    assert entry["metadata"] == {
        "title": "A – B",
        "slug": "雨",
        "description": "In short",
        "authors": ["Ada L"],
        "categories": ["Q&A"],
        "tags": ["雨"],
    }
    assert entry["formerPaths"] == ["/2020/%e9%9b%a8/", "/?p=7"]
    assert entry["publishControl"]["firstPublicationDate"] == "2020-03-04T05:06:07.000Z"
    assert entry["publishControl"]["lastPublicationDate"] == "2021-01-01T00:00:00.000Z"


def test_only_what_wordpress_shows_is_published(read):
    result = read(
        post(1, post_type="page"),
        post(2, status="future", post_date_gmt="2999-01-01 00:00:00"),
        *(post(status, status=status) for status in ("draft", "pending", "private", "trash", "in-review")),
        post("locked", post_password="secret"),
        post("members", "Free [restrict]Paid[/restrict]"),
        publish=True,
    )
    assert [name for name, entry in result.entries.items() if entry["flags"].get("autoPublish")] == ["1", "2"]
    assert result.entries["1"]["contentType"] == "page"
    assert result.entries["2"]["publishControl"] == {"publishSchedule": {"date": "2999-01-01T00:00:00.000Z"}}
    assert (len(result.entries), result.left_out["trash"]) == (8, 1)
    assert "secret" not in str(result)


@pytest.mark.parametrize(
    ("body", "field", "is_public"),
    [
        ("[hide]a[/hide]", (), False),
        ('[ihc-hide-content who="5"]a[/ihc-hide-content]', (), False),
        ("[um_loggedin]a[/um_loggedin]", (), False),
        ('[content_protector password="b"]a[/content_protector]', (), False),
        ("<!-- wp:jetpack/paywall /--><p>a</p>", (), False),
        ('<!-- wp:paragraph {"metadata":{"blockVisibility":false}} --><p>a</p><!-- /wp:paragraph -->', (), False),
        ('<!-- wp:block {"ref":5} /-->', (), False),
        ("a", ("_jetpack_newsletter_access", "paid_subscribers"), False),
        ("a", ("_jetpack_newsletter_access", "everybody"), True),
        ("[et_pb_team_member]a[/et_pb_team_member]", (), True),
    ],
)
def test_what_a_plugin_keeps_for_members_is_a_draft(read, body, field, is_public):
    pattern = post(5, "[private]a[/private]", post_type="wp_block")
    result = read(post(1, body, more=custom_field(*field) if field else ""), pattern)
    assert ("autoPublish" in result.only["flags"], "Not published" in result.warnings) == (is_public, not is_public)


def test_a_title_loses_only_what_is_markup(read):
    titles = "<![CDATA[The <div> tag, <b>bold</b>]]>", "<![CDATA[R&notes &amp; more]]>"
    entries = read(*(post(number, title=title) for number, title in enumerate(titles, 1))).entries
    assert [one["title"] for one in entries.values()] == ["The <div> tag, bold", "R&notes & more"]


def test_a_date_of_zeros_gives_way_to_the_local_one(read):
    entry = read(post(1, post_date_gmt="0000-00-00 00:00:00", post_date="2020-07-01 12:00:00"), zone="Europe/Zurich")
    assert entry.only["publishControl"]["firstPublicationDate"] == "2020-07-01T10:00:00.000Z"


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("One\r\nline\r\n\r\nTwo", "paragraph(One<br>line) paragraph(Two)"),
        (
            "<ul>\n<li>a</li>\n\n<li>b</li>\n</ul>\n<pre>c\n\nd</pre>",
            "list[list-item(a) list-item(b)] preformatted(c\n\nd)",
        ),
        ("<!-- wp:paragraph -->\n<p>a\nb</p>\n<!-- /wp:paragraph -->", "paragraph(a b)"),
        ('[caption id="x"]<img src="/a.png" alt="b" /> <i>c</i>[/caption]', "image(/a.png,b|<i>c</i>)"),
        ('[caption caption="old"]<img src="/a.png" />[/caption]', "image(/a.png|old)"),
        ('[gallery ids="9,8"]', f"gallery[image({UPLOADS}/b.png) image({UPLOADS}/a.png|First)]"),
        ("[gallery]", f"gallery[image({UPLOADS}/a.png|First)]"),
        ("[embed]https://v.example/1[/embed]", 'embed(<a href="https://v.example/1">https://v.example/1</a>)'),
        ("https://youtu.be/x", 'embed(<a href="https://youtu.be/x">https://youtu.be/x</a>)'),
        ('a [box color="red"]b[/box] c [sic] [[gallery]]', "paragraph(a b c [sic] [gallery])"),
        ("a<!--more-->b<!--nextpage-->\u3000c", "paragraph(a b) paragraph(\u3000c)"),
        ("Set [my_name] first\n\n[sign_up]\n\n[ad_box size=2] x", "paragraph(Set [my_name] first) paragraph(x)"),
        ("a<!--more Read on-->b<!--:de-->c", "paragraph(a b c)"),
        ("[dropcap]T[/dropcap]he rain\n\n[Cross-posted]", "paragraph(The rain) paragraph([Cross-posted])"),
        ('[tab title="a"][head text="b"]c[/tab][form title="d"]', "paragraph(a) paragraph(b) paragraph(c)"),
        ('[caption id="x"]<img src="/a.png" alt="b > c" /> d[/caption]', "image(/a.png,b > c|d)"),
        ('[php]echo "<b>";[/php]', 'code(echo "&lt;b&gt;";)'),
        ("<code>[gallery]</code>", "paragraph(<code>[gallery]</code>)"),
        ('<!-- wp:block {"ref":5} /-->', "paragraph(Shared)"),
        ("a\x0bb\x00c", "paragraph(a bc)"),
        ("<p>&lt;/item&gt; ]]]]><![CDATA[> </item></p>", "paragraph(&lt;/item&gt; ]]&gt;)"),
    ],
)
def test_bodies(read, body, expected):
    others = attachment(8, "a.png", "First", post_parent=1), attachment(9, "b.png")
    assert (
        outline(read(post(1, body), *others, post(5, "<p>Shared</p>", post_type="wp_block")).only["content"])
        == expected
    )


def test_a_post_without_a_title_gets_its_first_words(read):
    entries = read(post(1, "<b>Rain</b> " + "and more " * 20, title=""), post(2, "雨" * 99, title="")).entries
    assert entries["1"]["title"] == "Rain" + " and more" * 6 + "…"
    assert entries["2"]["title"] == "雨" * 60 + "…"


def test_links_to_earlier_and_later_posts_become_references(read):
    links = [
        "http://www.old.example/2020/post-3#end",
        "/?p=1",
        "../post-1/",
        "https://other.example/2020/post-1/",
        "/x",
    ]
    body = "\n\n".join(f'<a href="{link}">a</a>' for link in links)
    texts = [one["content"]["text"] for one in read(post(1), post(2, body), post(3)).entries["2"]["content"][1:]]
    assert [text.partition('external-ref="')[2][:1] for text in texts] == ["3", "1", "1", "", ""]


def test_what_is_not_imported_is_counted_by_kind(read):
    more = "<wp:comment><wp:comment_id>1</wp:comment_id></wp:comment>" + custom_field("mood", "fine")
    items = post(1, '[poll id="3"]<!-- wp:search /-->', more=more), post(2, post_type="nav_menu_item")
    assert read(*items, post(3, post_type="recipe")).left_out == {
        "comments": 1,
        "menus": 1,
        "custom fields: mood": 1,
        "unknown shortcodes: poll": 1,
        "blocks that WordPress fills in: search": 1,
        "other post types: recipe": 1,
    }


def test_images_are_found_by_the_end_of_their_path_and_never_outside_the_folder(read, tmp_path):
    write(tmp_path, {"uploads/2020/a.png": "", "uploads/2020/é b.png": "", "secret.png": ""})
    names = "2020/a-300x200.png?w=1", "2020/%C3%A9%20b.png", "2020/gone.png", "%2e%2e/secret.png"
    result = read(post(1, "".join(f'<img src="{UPLOADS}/{name}">' for name in names)), media=tmp_path / "uploads")
    found = [one["content"]["image"].get("externalId") for one in result.only["content"][1:]]
    assert found == ["2020/a.png", "2020/é b.png", None, None]
    assert sum(count for kind, count in result.left_out.items() if kind.startswith("images not found")) == 2


def test_an_attachment_with_a_size_in_its_name_is_no_scaled_copy(read, tmp_path):
    write(tmp_path, {"uploads/ad.png": "", "uploads/ad-728x90.png": ""})
    items = post(1, f'<img src="{UPLOADS}/ad-728x90.png">'), attachment(2, "ad-728x90.png")
    assert outline(read(*items, media=tmp_path / "uploads").only["content"]) == "image(ad-728x90.png)"


@pytest.mark.parametrize(
    "save",
    [
        lambda text: gzip.compress(text.encode()),
        lambda text: ("\n" + text.replace("\n", "\r\n")).encode("utf-8-sig"),
        lambda text: text.replace("UTF-8", "UTF-16").encode("utf-16"),
        lambda text: text.replace("UTF-8", "windows-1251").encode("cp1251"),
        lambda text: text.replace("<title>", "<title>&nbsp;").encode(),
    ],
)
def test_however_it_was_saved_it_reads_the_same(tmp_path, save):
    saved = save(export(post(1, "Первый\n\nВторой", title="Дождь")))
    entry = convert(write(tmp_path, {"export": saved})).only
    assert (entry["title"].strip(), outline(entry["content"])) == ("Дождь", "paragraph(Первый) paragraph(Второй)")


def test_a_damaged_post_fails_alone(read):
    result = read(
        post(1), post(2, more="<wp:oops>"), post(3, post_date_gmt="2020-02-30 00:00:00"), post(4), post(4, "B")
    )
    assert list(result.entries) == ["1", "4"]
    assert "damaged at line 7" in result.failures["post 2"]
    assert "February 2020 has 29 days" in result.failures["post 3"]
    assert "also the id of post 4" in result.failures["post 4"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (export(post(1), post(2))[:-60], "cut off"),
        (gzip.compress(export(post(1)).encode())[:-20], "gzip data is cut off"),
        (export(post(1, title="&a;")).replace("<rss", '<!DOCTYPE rss [<!ENTITY a "b">]><rss'), "declares entities"),
        ('<?xml version="1.0"?><rss><channel/></rss>', "not a WordPress export"),
    ],
)
def test_a_damaged_export_is_refused(tmp_path, content, cause):
    with pytest.raises(Invalid, match=cause):
        convert(write(tmp_path, {"export": content}))
