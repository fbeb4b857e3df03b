site_name: calclib
site_description: Engineering calculation reports that a checker can confirm line by line
use_directory_urls: false  # so that the pages open from a folder, with no server
exclude_docs: |
  *.py
  __pycache__/

hooks: [docs/repository_links.py]

theme:
  name: material
  font: false  # its fonts would come from the network
  features: [navigation.sections, navigation.footer, content.code.copy]

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: google
            docstring_section_style: list
            docstring_options: {warn_unknown_params: false, warn_missing_types: false}
            extensions: [docs/made_functions.py]
            show_labels: false
            members_order: alphabetical
            merge_init_into_class: true
            show_if_no_docstring: true
            show_bases: false
            show_root_full_path: false
            show_root_toc_entry: false
            show_source: false
            separate_signature: true
            filters: ["!^_"]

nav:
  - Start here: index.md
  - Tutorial: tutorial.md
  - Gallery: gallery.md
  - Writing a calculation:
      - own-reports.md
      - authoring/formulas.md
      - authoring/units.md
      - authoring/figures.md
      - authoring/rows.md
      - authoring/look-ups.md
      - authoring/catalogues.md
      - authoring/equations.md
      - authoring/calculus.md
      - authoring/extrema-and-eigenvalues.md
      - authoring/notebooks.md
      - authoring/building-on-other-work.md
      - libraries.md
  - Running and checking:
      - case-files.md
      - load-tables.md
      - frames.md
      - frame-exports.md
      - batches.md
      - reports.md
      - checking.md
      - books.md
      - word.md
      - comments-and-signatures.md
  - Steel reports:
      - methods/box-corner.md
      - methods/beam-bracing.md
      - methods/angle-connection.md
      - methods/curved-corner.md
  - Reference:
      - reference/calc.md
      - reference/calclib.md
      - reference/drawing.md
      - reference/sections.md
      - result-file.md
      - upgrading.md
  - Inside calclib:
      - architecture.md
      - benchmarks.md
