title: Markov Lessons
author: the Markov Lessons contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", node_modules, markov_lessons, tests, benchmarks, docs, dist]

execute:
  # Sphinx skips a page that has not changed, and the extension reruns it if the package has.
  execute_notebooks: force
  run_in_temp: true
  show_tb: true
  timeout: 600

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

sphinx:
  config:
    # Jupyter Book's own list, less the extensions that would load scripts we have no use for.
    extensions:
      - myst_nb
      - jupyter_book
      - sphinx_book_theme
      - sphinx_comments
      - sphinx_copybutton
      - sphinx_design
      - sphinx_exercise
      - sphinx_external_toc
      - sphinx_multitoc_numbering
      - sphinx_proof
      - sphinxcontrib.bibtex
      - sphinx.ext.githubpages
      - markov_lessons.site.extension
      - markov_lessons.site.navigation
      - markov_lessons.site.reference
      - markov_lessons.site.search
    language: en
    bibtex_bibfiles: [book/references.bib]
    bibtex_default_style: plain
    bibtex_reference_style: author_year
    copybutton_selector: "div.highlight pre:not(.cell pre)"
    html_context: {default_mode: auto}
    html_copy_source: false
    html_domain_indices: false
    html_use_index: false
    html_theme_options:
      back_to_top_button: false # It would lie over the buttons of a player.
      extra_footer: The text is licensed under CC BY 4.0, and the code under the MIT licence.
      home_page_in_toc: true
      navbar_persistent: []
      pygments_dark_style: github-dark-high-contrast
      pygments_light_style: github-light-high-contrast
      use_download_button: false
      use_fullscreen_button: false
    # One counter for every kind of statement, so that Lemma 3.4 lies between 3.3 and 3.5.
    prf_realtyp_to_countertyp:
      algorithm: theorem
      corollary: theorem
      definition: theorem
      example: theorem
      lemma: theorem
      proposition: theorem
      remark: theorem
    # Figures and explorers have types of their own, which the extension renders.
    suppress_warnings: [myst.domains, mystnb.unknown_mime_type]
