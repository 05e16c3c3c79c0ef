site_name: melsy
strict: true
theme: readthedocs
hooks: [docs/site.py]
exclude_docs: "*.py"
markdown_extensions: [tables]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            force_inspection: true # the commands' keywords are made when melsy is imported
            docstring_style: numpy
            docstring_section_style: list
            docstring_options: { warnings: false }
            show_root_heading: true
            show_signature: false
            show_source: false
            show_bases: false
            heading_level: 3
