site_name: kerntest
site_description: Fast kernel hypothesis tests that choose their kernel from the data they test
# Pages then open from disk, and the raw HTML in reproduction.md finds its pictures.
use_directory_urls: false
exclude_docs: "*.py*"
hooks: [docs/hooks.py]
watch: [src]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # it would be fetched from the internet
  features: [navigation.tabs, navigation.sections, content.code.copy]
extra_css: [site.css]

markdown_extensions:
  - attr_list
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            extensions: [docs/hooks.py]
            docstring_style: numpy
            docstring_section_style: list
            members: false
            separate_signature: true
            show_overloads: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

nav:
  - Home: index.md
  - Guide:
      - Start:
          - tutorial.md
          - choosing.md
          - results.md
          - findings.md
      - Ask a question:
          - two-samples.md
          - pairs.md
          - several-samples.md
          - independence.md
          - distributions.md
          - fit.md
          - posterior.md
          - conditional.md
          - features-and-models.md
          - streams.md
      - Bring your data:
          - command-line.md
          - files.md
          - tables.md
          - units.md
          - images.md
  - Papers:
      - pipeline.md
      - reproduction.md
      - verdicts.md
      - clusters.md
      - extending.md
      - bench.md
  - Background:
      - default-test.md
      - named-methods.md
      - benchmarks.md
      - architecture.md
  - Reference:
      - reference/functions.md
      - reference/methods.md
      - reference/results.md
      - reference/classes.md
      - reference/commands.md
