"""Forwarding from the addresses of earlier releases, which book/moved.toml lists.

A static host never sees the part of an address after `#`, so the old page does the forwarding. It
keeps a hidden link under the old name. A script follows that link with the explorers' settings, and
without JavaScript the link is shown to the reader who was sent to it.
"""

import tomllib
from html import escape
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

FOLLOW = """<style>.moved:not(:target) { display: none; }</style>
<script>
for (const event of ["DOMContentLoaded", "hashchange"]) addEventListener(event, () => {
  const links = [...document.querySelectorAll("a.moved")];
  const link = links.find(({ id }) => `#${encodeURI(id)}` === location.hash);
  if (!link) return;
  const address = new URL(link.href);
  address.search = location.search;
  location.replace(address);
});
</script>"""


def add_forwarding(app: Sphinx, page: str, _: str, context: dict[str, Any], tree: object) -> None:
    """Append a link to the page for each of its old anchors whose target is in this build."""
    table = Path(app.srcdir, "book", "moved.toml")
    if tree is None or not table.exists():
        return
    links = []
    for anchor, target in tomllib.loads(table.read_text(encoding="utf-8")).get(page, {}).items():
        new_page, new_anchor = target.split("#")
        if new_page in app.env.found_docs:
            address = f"{app.builder.get_relative_uri(page, new_page)}#{new_anchor}"
            links.append(
                f'<a class="moved" id="{escape(anchor)}" href="{escape(address)}">'
                "This has moved. Go to its new place.</a>"
            )
    if links:
        context["body"] += "".join(links) + FOLLOW
