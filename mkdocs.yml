# The manual as a site. `pip install ".[docs]" && mkdocs build` writes it to site/, and `mkdocs serve` shows it.
site_name: prosetree
site_description: ProseMirror's document engine for Python
strict: true
use_directory_urls: false  # so that site/index.html also opens from the disk
exclude_docs: hooks/

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

hooks:
  - docs/hooks/reference.py
  - docs/hooks/checkout_files.py
  - docs/hooks/github_markdown.py

extra_css: [styles/wide.css]
extra:
  homepage: index.html

theme:
  name: material
  font: false  # a web font would come from the network
  icon:
    logo: material/file-tree
  features: [content.code.copy, navigation.footer, navigation.sections, navigation.tabs, search.highlight, toc.follow]
  palette:
    - {media: "(prefers-color-scheme: light)", scheme: default, primary: teal, accent: teal}
    - {media: "(prefers-color-scheme: dark)", scheme: slate, primary: teal, accent: teal}

markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}  # the anchors that Git hosts make

plugins:
  - search
  - autorefs:
      resolve_closest: true
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            allow_inspection: false  # read the source, so that a compiled package gives the same site
            extensions: [docs/hooks/docstrings.py, docs/hooks/constructors.py]
            docstring_style: null
            filters: ["!^_", "^__(call|contains|enter|getitem|iter|len|reversed)__$"]
            group_by_category: false
            inherited_members: true
            line_length: 88
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_attribute_values: false
            show_if_no_docstring: true
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            show_symbol_type_heading: true
            signature_crossrefs: true

nav:
  - Start:
      - Overview: index.md
      - Tutorial: tutorial.md
      - Guides:
          - Render stored documents: guides/render.md
          - Import Word pastes and Markdown: guides/import.md
          - Replace Hocuspocus: guides/hocuspocus.md
          - Let a language model edit a live document: guides/language-model.md
          - Add a custom node: guides/custom-node.md
          - Write a plugin: guides/plugin.md
          - Migrate a million documents: guides/million-documents.md
  - Topics:
      - Documents:
          - Concepts: concepts.md
          - Headings, links and word counts: inspecting.md
          - Your own schema: schemas.md
          - Custom types: custom-types.md
          - Math, footnotes and callouts: content.md
          - Moving from the prosemirror package: migrating.md
      - Converting:
          - Formats: formats.md
          - HTML: html.md
          - Markdown: markdown.md
          - Paste and copy: paste.md
          - BlockNote: blocknote.md
          - The outline: outline.md
          - The command line: cli.md
      - Editing:
          - The editor: editor.md
          - Commands: commands.md
          - Editing under any schema: editing-any-schema.md
          - Rewrites: rewrites.md
          - Suggestions: suggestions.md
          - Steps: steps.md
          - Plugins: plugins.md
      - In your application:
          - FastAPI and pydantic: pydantic.md
          - Django: django.md
          - Types and wrong arguments: typing.md
      - Collaborating:
          - Collaboration: collaboration.md
          - Yjs: yjs.md
          - History and upkeep: history.md
          - Deploying: deploying.md
          - The protocol: protocol.md
  - Reference:
      - Overview: reference.md  # docs/hooks/reference.py adds a page for each public module
  - The project:
      - Benchmarks: benchmarks.md
      - Architecture and contributing: architecture.md
