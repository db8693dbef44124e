"""The list of files from which a browser keeps a site."""

import json

import pytest

from markov_lessons.site.building import offline

FILES = {
    "book/a.html": '<head><link rel="stylesheet" href="../_static/a.css?v=1"></head>'
    '<link rel="next" href="b.html">'
    '<img src="../_images/a%20b.png"><a href="b.html"></a><img src="https://example.org/c.png">',
    "book/a.ipynb": "{}",
    "book/b.html": "<head></head>",
    "_images/a b.png": "picture",
    "_static/a.css": "",
    "_static/a.css.map": "",
    "_static/parts/python/numpy-1.zip": "",
    "_static/parts/python/sympy-1.zip": "",
    "search/index.bin": "a file of a later feature",
}


@pytest.fixture
def site(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    return tmp_path


def prepared(site, **options):
    offline.prepare(site, "live/x/", **options)
    return json.loads((site / offline.MANIFEST).read_text())


def test_files_are_grouped_by_when_they_are_needed(site):
    assert prepared(site)["groups"] == {
        "book/a.html": ["_images/a b.png", "book/a.html", "book/a.ipynb"],
        "book/b.html": ["book/b.html"],
        "shared": ["_static/a.css", "search/index.bin"],
        "python": ["_static/parts/python/numpy-1.zip"],
        "libraries": ["_static/parts/python/sympy-1.zip"],
    }


def test_a_chapter_is_kept_with_its_explorers_pages_and_the_search_whatever_its_size(site):
    added = {
        "book/b.html": '<a href="../explore/b.x.html?n=1" class="button own-page"></a>',
        "explore/b.x.html": "",
        "explore/index.html": '<img src="../_images/a%20b.png">',
        "_static/search/places.json": " " * (offline.MAX_SHARED_BYTES + 1),
        "_static/large.json": " " * (offline.MAX_SHARED_BYTES + 1),
    }
    before = prepared(site)["groups"]["shared"]
    for name, text in added.items():
        (site / name).parent.mkdir(exist_ok=True)
        (site / name).write_text(text)
    groups = prepared(site)["groups"]
    assert groups["book/b.html"] == ["book/b.html", "explore/b.x.html"]
    assert {*groups["shared"]} - {*before} == {"_static/search/places.json", "explore/index.html"}


def test_the_version_changes_when_a_file_does_and_only_then(site):
    first = prepared(site)
    assert prepared(site) == first
    (site / "book/a.ipynb").write_text("[]")
    second = prepared(site)["version"]
    assert second != first["version"]
    for name in ["book/b.html", offline.WORKER]:
        text = (site / name).read_text()
        assert (text.count(second), text.count(first["version"])) == (1, 0)


def test_a_site_that_needs_a_cdn_has_no_version(site):
    prepared(site, self_contained=False)
    assert 'content=""' in (site / "book/b.html").read_text()
