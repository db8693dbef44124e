"""The Sphinx extension that makes the book's pages live, as docs/live-page.md describes."""

import json
import os
from functools import partial
from pathlib import Path
from typing import Any

import zmq
from docutils import nodes
from jupyter_cache.executors.utils import single_nb_execution
from myst_nb.core.execute import direct
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import SphinxError
from sphinx.util.docutils import SphinxDirective
from traitlets.config import Config as KernelConfig

from ..classroom.assignment import checks_path
from .building import assets, assignment_pages, drill_sections, offline, pages, third_party
from .building.cell_index import CellIndex
from .building.executed_notebooks import NO_CELLS, read_executed
from .building.notebook_downloads import write_notebook
from .hall.pages import Hall, add_to_menu
from .navigation import previews, terms
from .printing.sheets import Sheets

THEME = Path(__file__).with_name("theme")
REPLACED_STYLES = ("_static/proof.css", "_static/exercise.css", "_static/mystnb.")

# This class hides the still pictures. It is set before the first paint, so that they do not flash.
MARK_LIVE = 'if (location.protocol !== "file:") document.documentElement.classList.add("live");'
UNMARK_LIVE = "document.documentElement.classList.remove('live')"


class OpenFile(SphinxDirective):
    """`{open-file}`: a file input that hands the reader's own file to the page's Python."""

    def run(self) -> list[nodes.Node]:
        sentence = "Save your file as my-chain.csv, in the folder that holds this notebook."
        return [nodes.paragraph(text=sentence, classes=["open-file"])]


class Site:
    """The handlers of Sphinx's events, with the state that they share during one build."""

    def __init__(self) -> None:
        self.package = third_party.digest(assets.package_files())
        self.cell_index = CellIndex()
        self.hall = Hall()
        self.sheets = Sheets()
        self.only = os.environ.get("MARKOV_LESSONS_PAGE", "")

    def wanted(self, page: str) -> bool:
        """Return whether to run this page's cells. MARKOV_LESSONS_PAGE may name a single page."""
        return not self.only or self.only in (page, page.rpartition("/")[2])

    def install_assets(self, app: Sphinx) -> None:
        if app.builder.format != "html":
            return
        try:
            self.assets = assets.install(Path(app.outdir, "_static"), app.config.pyodide_packages)
        except OSError as error:
            raise SphinxError(str(error)) from None
        scripts = self.assets.scripts
        app.config.mathjax_path = f"{scripts['mathjax']}es5/tex-chtml.js"
        app.set_html_assets_policy("always")  # A reader's cell can put maths on any page.
        for sheet in ["wght.css", "wght-italic.css"]:
            app.add_css_file(scripts[third_party.FONT] + sheet)
        for sheet in [
            "book",
            "live",
            "cells",
            "figures",
            "motion",
            "drills",
            "playground",
            "offline",
            "printing",
        ]:
            app.add_css_file(f"{self.assets.own}styles/{sheet}.css", priority=900)
        app.add_css_file(f"{self.assets.own}search/search.css", priority=900)
        app.add_js_file(f"{self.assets.own}search/start.js", type="module", priority=900)
        app.add_css_file(f"{self.assets.own}reading/reading.css", priority=900)
        app.add_js_file(f"{self.assets.own}reading/start.js", type="module")

    def outdated(self, app: Sphinx, env: Any, *_: object) -> list[str]:
        """Return the pages whose cells have not all run with this version of the package."""
        if not any(map(self.wanted, env.found_docs)):
            raise SphinxError(f"_toc.yml lists no page called {self.only!r}.")
        ran_with = {page: data.get("ran_with") for page, data in env.metadata.items()}
        return [p for p in env.found_docs if self.wanted(p) and ran_with.get(p) != self.package]

    def read_source(self, app: Sphinx, page: str, source: list[str]) -> None:
        """Choose whether a page's cells run, and replace an assignment by its student version."""
        env: Any = app.env
        mode = app.config.nb_execution_mode if self.wanted(page) else "off"
        if assignment_pages.is_assignment(path := Path(env.doc2path(page))):
            source[0], mode = assignment_pages.page_source(path), "off"
            env.note_dependency(str(checks_path(path)))
        env.mystnb_config = env.mystnb_config.copy(execution_mode=mode)

    def note_cells(self, app: Sphinx, doctree: nodes.document) -> None:
        """Number the code cells, and record which version of the package ran them."""
        env: Any = app.env
        for node in doctree.findall(nodes.container):
            if node.get("nb_element") == "cell_code":
                node["classes"].append(f"{pages.INDEX}{node['cell_index']}")
                env.metadata[env.docname]["has_cells"] = True
        run = env.nb_metadata[env.docname]
        run.pop("js_files", None)  # These would load Jupyter's widget manager from a CDN.
        if self.wanted(env.docname) and run.get("exec_data", {}).get("succeeded", True):
            env.metadata[env.docname]["ran_with"] = self.package

    def read_terms(self, app: Sphinx, _: object) -> None:
        self.terms = terms.read_index(app)

    def write_page(
        self, app: Sphinx, page: str, _: str, context: dict[str, Any], doctree: object
    ) -> None:
        """Add the live cells to a page's HTML, and write the page as a notebook beside it."""
        styles = context["css_files"]
        styles[:] = [style for style in styles if not style.filename.startswith(REPLACED_STYLES)]
        if doctree is None:
            return
        env: Any = app.env
        body = pages.parse(context["body"])
        pages.tidy(body)
        has_cells = env.metadata[page].get("has_cells")
        if live := has_cells or body.select_one(".exercise, .drills, .playground"):
            pages.add_places(body)
        executed = Path(env.mystnb_config.output_folder, f"{page}.ipynb")
        notebook = read_executed(executed) if has_cells else NO_CELLS
        download = Path(app.outdir, f"{page}.ipynb")
        folder, slash, name = page.rpartition("/")
        if (its_homework := f"{folder}{slash}assignments/{name}") in env.found_docs:
            address = app.builder.get_relative_uri(page, its_homework)
            assignment_pages.link_from_chapter(body, address, env.titles[its_homework].astext())
        if is_homework := assignment_pages.is_assignment(source := Path(env.doc2path(page))):
            assignment_pages.write_download(source, download)
        else:
            write_notebook(body, notebook, download, app.config.credit)
        pages.bind_punctuation(body)
        if live:
            pages.add_install_cell(download)
            pages.make_live(body, notebook, download, Path(app.outdir, "_images"))
            self.hall.add(page, body)
            self.add_scripts(app, "./" + "../" * page.count("/") + "_static/")
        if is_homework:
            assignment_pages.introduce(body, notebook)
        if live:
            self.cell_index.add(page, env.titles[page].astext(), body)
            terms.link_terms(body, page, self.terms, partial(app.builder.get_relative_uri, page))
        previews.add_previews(app, page, env.titles[page].astext(), body)
        self.sheets.add(page, body)
        context["body"] = str(body)

    def write_sheets(self, app: Sphinx, failure: Exception | None) -> None:
        if failure is None and app.builder.format == "html":
            self.sheets.write(Path(app.outdir), f"{app.config.root_doc}.html", self.assets.own)

    def prepare_offline(self, app: Sphinx, failure: Exception | None) -> None:
        if failure is None and app.builder.format == "html":
            offline.prepare(Path(app.outdir), self.assets.own, self.assets.self_contained)

    def add_scripts(self, app: Sphinx, static: str) -> None:
        scripts = self.assets.scripts
        imports = {
            name: static * ("://" not in scripts[name]) + scripts[name] + file
            for name, file in third_party.EDITOR.items()
        }
        app.add_js_file(None, body=MARK_LIVE)
        app.add_js_file(None, body=json.dumps({"imports": imports}), type="importmap", priority=400)
        for package in ["d3", "@observablehq/plot"]:
            app.add_js_file(
                scripts[package] + third_party.FILES[package][0], loading_method="defer"
            )
        app.add_js_file(f"{self.assets.own}main.js", type="module", onerror=UNMARK_LIVE)


def add_theme_files(app: Sphinx, config: Config) -> None:
    config.html_favicon = config.html_favicon or str(THEME / "icon.svg")
    config.templates_path = [*config.templates_path, str(THEME)]
    config.html_static_path = [*config.html_static_path, str(THEME / "static")]


def encrypt_kernels() -> None:
    """Encrypt the traffic of the build's kernels, for which MyST-NB has no setting."""
    if zmq.has("curve"):
        config = KernelConfig(KernelManager={"transport_encryption": "auto"})
        vars(direct)["single_nb_execution"] = partial(single_nb_execution, config=config)


def setup(app: Sphinx) -> dict[str, Any]:
    encrypt_kernels()
    site = Site()
    app.add_config_value("pyodide_packages", third_party.distribution(), "html")
    app.add_config_value("credit", "", "html")  # An edition's credit to the book, in Markdown.
    app.add_directive("open-file", OpenFile)
    drill_sections.register(app)
    app.connect("config-inited", add_theme_files)
    app.connect("builder-inited", site.install_assets)
    app.connect("env-get-outdated", site.outdated)
    # The address of the assets is in every page, so every page is written again.
    app.connect("env-updated", lambda _, env: sorted(env.found_docs))
    app.connect("env-updated", site.read_terms)
    app.connect("source-read", site.read_source)
    app.connect("doctree-read", site.note_cells)
    app.connect("html-page-context", site.write_page, priority=400)
    app.connect("html-page-context", add_to_menu, priority=600)
    app.connect("html-collect-pages", lambda app: site.hall.write(app, site.assets))
    app.connect("build-finished", lambda app, _: site.cell_index.write(Path(app.outdir)))
    app.connect("build-finished", site.write_sheets)
    # This comes last, so that it finds the files that every other handler writes.
    app.connect("build-finished", site.prepare_offline, priority=900)
    return {"env_version": 1, "parallel_read_safe": True}
