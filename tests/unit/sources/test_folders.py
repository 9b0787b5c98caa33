"""Folders of Markdown and HTML files."""

import pytest

from support.sources import convert, outline, write


@pytest.fixture
def read(tmp_path):
    def read_files(files, **options):
        write(tmp_path, files)
        return convert(tmp_path, **options)

    return read_files


@pytest.mark.parametrize(
    "head",
    [
        "---\ntitle: No\ndate: 2020-03-04 10:00 +0100\ntags: [1.10, été]\npriority: 2\nlayout: post\n---\n",
        (
            "\ufeff---\r\nTitle: 'No'\r\ndate: 2020-03-04T09:00Z\r\n"
            "tags:\r\n- 1.10\r\n- été\r\npriority: 2\r\nlayout: a\r\n---\r\n"
        ),
        '+++\ntitle = "No"\ndate = 2020-03-04T09:00:00Z\ntags = ["1.10", "été"]\npriority = 2\nlayout = "a"\n+++\n',
        '{"title": "No", "date": "2020-03-04T09:00Z", "tags": ["1.10", "été"], "priority": 2, "layout": "a"}\n',
        "Title: No\nDate: 2020-03-04 09:00\nTags: 1.10, été\nPriority: 2\nLayout: a\n\n",
    ],
)
def test_front_matter(read, head):
    result = read({"news/v1.2.md": f"{head}Text"}, publish=True)
    assert (result.only["id"], outline(result.only["content"])) == ("news/v1.2", "paragraph(Text)")
    assert result.only["metadata"] == {"title": "No", "slug": "v1.2", "tags": ["1.10", "été"], "priority": 2}
    assert result.only["publishControl"]["firstPublicationDate"] == "2020-03-04T09:00:00.000Z"
    assert result.left_out == {"unused front matter: layout": 1}


def test_without_front_matter_the_heading_and_the_name_tell(read):
    entry = read({"2020-03-04-rain.md": "# Rain & *wind*\n\n---\n\n~~a~~ <b c\n\n```py\nx < 1\n```"}, publish=True).only
    assert (entry["title"], entry["metadata"]["slug"]) == ("Rain & wind", "rain")
    assert outline(entry["content"]) == "divider paragraph(<s>a</s> &lt;b c) code(x &lt; 1)"
    assert entry["publishControl"]["firstPublicationDate"] == "2020-03-04T00:00:00.000Z"


def test_only_jekylls_posts_separate_tags_with_spaces(read):
    entries = read(dict.fromkeys(("_posts/2020-01-02-a.md", "b.md"), "---\ntags: old pier\n---\nText")).entries
    assert [one["metadata"]["tags"] for one in entries.values()] == [["old", "pier"], ["old pier"]]


def test_drafts_stay_drafts(read):
    heads = [
        "draft: true",
        '"draft" : Yes',
        "published: false",
        "status: review",
        "expiryDate: 2001-01-01",
        "draft: false",
    ]
    files = {f"{number}.md": f"---\n{head}\n---\nText" for number, head in enumerate(heads)} | {"_drafts/a.md": "Text"}
    assert [name for name, one in read(files, publish=True).entries.items() if "autoPublish" in one["flags"]] == ["5"]
    assert not any("autoPublish" in one["flags"] for one in read(files).entries.values())


@pytest.mark.parametrize(
    "head",
    [
        "---\nhidden: true\n---",
        "---\nbuild:\n  render: never\n---",
        "---\nunpublishdate: 2001-01-01\n---",
        "+++\n[params]\nprivate = true\n+++",
        "title: A\ndraft: true\n---",
        "Date: 2020-01-01\nTitle: A\nSummary: One\n    two\nStatus: hidden",
        "<!-- Moved here -->\n---\ndraft: true\n---",
        ';;;\n{"title": "A", "draft": true}\n;;;',
    ],
)
def test_each_generators_way_to_keep_a_file_back(read, head):
    assert "autoPublish" not in read({"a.md": f"{head}\n\nText"}, publish=True).only["flags"]


def test_a_value_that_the_project_does_not_allow_is_left_out_and_its_article_is_not(read):
    result = read({"a.md": "---\nlanguage: ja\npriority: 100\n---\nText"})
    assert list(result.only["metadata"]) == ["title", "slug"]
    assert result.left_out == {"unused front matter: language": 1, "unused front matter: priority": 1}
    assert "not one of the project's languages" in result.warnings


def published(result):
    return {name: "autoPublish" in one["flags"] for name, one in result.entries.items()}


def test_of_a_hugo_site_only_the_content_is_read(read):
    files = {
        "hugo.toml": "",
        "public/plans/a/index.html": "Built with its drafts",
        "content/plans/_index.md": "---\ntitle: Plans\ncascade:\n  draft: true\n---\n",
        "content/plans/a.md": "Secret",
        "content/b.md": "[a](/plans/a/)",
    }
    result = read(files, publish=True)
    assert published(result) == {"content/b": True, "content/plans/_index": False, "content/plans/a": False}
    assert 'external-ref="content/plans/a"' in outline(result.entries["content/b"]["content"])
    assert result.left_out["files and folders that are not the site's content: public"] == 1


def test_jekylls_config_keeps_files_back(read):
    config = "exclude: [notes/]\ndefaults:\n- scope: {path: desk}\n  values: {published: false}"
    files = dict.fromkeys(("notes/a.md", "desk/b.md", "desktop.md"), "Text")
    result = read(files | {"_config.yml": config, "desk/c.md": "---\npublished: true\n---\nText"}, publish=True)
    assert published(result) == {"desk/b": False, "desk/c": True, "desktop": True}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("{{< figure src=/a.png\n  caption='b c' >}}", "image(/a.png|b c)"),
        ("{% highlight ruby %}x = 1{% endhighlight %}\n\nb", "code(x = 1) paragraph(b)"),
        ("[a]({{ site.x\n}}/b)", 'paragraph(<a href="%7B%7Bsite.x%7D%7D/b">a</a>)'),
        ("## Tides {#t}", "subtitle(Tides)"),
        ("<title>Rain in Bern</title><h1>Rain</h1>", "heading-1(Rain)"),
        ("<title>T</title><p>a</p><article>b</article><p>c</p>", "paragraph(a) paragraph(b) paragraph(c)"),
    ],
)
def test_bodies(read, text, expected):
    assert outline(read({"a.html" if text[0] == "<" else "a.md": text}).only["content"]) == expected


def test_links_between_files_become_references(read):
    links = ["../z/b.md#top", "/z/b/", "/old/", "{% post_url 2020-01-02-c %}", '{{< ref "b.md" >}}', "gone.md"]
    files = {"z/b.md": "---\naliases: [/old/]\n---\nB", "2020-01-02-c.html": "C"}
    entries = read(files | {"a/a.md": "\n\n".join(f"[x]({link})" for link in links)}).entries
    targets = [one["content"]["text"].partition('-ref="')[2].partition('"')[0] for one in entries["a/a"]["content"]]
    assert targets == ["z/b", "z/b", "z/b", "2020-01-02-c", "z/b", ""]
    assert entries["z/b"]["formerPaths"] == ["/old/"]


def test_a_folders_own_images_need_no_option(read):
    result = read(
        {"posts/a.md": '![One](../img/a%20b.png "Pier") ![Two](gone.png)', "img/a b.png": "", "notes.pdf": ""}
    )
    assert outline(result.only["content"]) == "image(img/a b.png,One|Pier) image(gone.png,Two)"
    assert result.left_out == {"images not found: gone.png": 1, "other files: .pdf": 1}


def test_a_whole_page_gives_its_article(read):
    page = """<!doctype html><meta charset="iso-8859-2"><title>Łódź | Site</title><meta name="author" content="Ewa">
        <nav>Menu</nav><main><h1>Łódź</h1><p>Żółty</main>"""
    result = read({"a.html": page.encode("iso-8859-2")})
    assert (result.only["title"], outline(result.only["content"])) == ("Łódź", "paragraph(Żółty)")
    assert (result.only["metadata"]["authors"], result.only["formerPaths"]) == (["Ewa"], ["/a.html"])
    assert list(result.left_out.values()) == [1]


def test_a_faulty_file_fails_alone_by_its_name(read):
    files = {"a.md": "---\ntitle: a: b\n---\n", "b.md": "---\ndraft: true\nText", "c.md": "---\ndate: soon\n---\nText"}
    result = read(files | {"d.html": "One", "d.md": "Two", "2020-01-02-e.md": files["c.md"], ".DS_Store": ""})
    assert list(result.entries) == ["2020-01-02-e", "d"]
    causes = {"a.md": "YAML at line 2", "b.md": "never ends", "c.md": '"soon"', "d.md": "also the id of d.html"}
    assert {name: cause in result.failures[name] for name, cause in causes.items()} == dict.fromkeys(
        result.failures, True
    )
    assert "The date in the file's name was used" in result.warnings
