site_name: melsy
strict: true
theme: readthedocs
hooks: [docs/site.py]
exclude_docs: "*.py"
markdown_extensions: [tables]
nav:
  - index.md
  - Tutorial: [1-tier-1-buffer.md, 2-aversion-against-buffer.md, 3-implied-aversion.md]
  - Inputs: [tables.md, stock-file.md, other-programs.md, jabba-and-spict.md]
  - Fitting: [models.md, sampling.md, checks.md]
  - Buffers: [risk-aversion.md, uncertainty.md, councils.md]
  - Further methods: [tiers.md, rules.md, projections.md, other-methods.md]
  - Results: [output.md, findings.md, python.md]
  - Evidence: [track-record.md, calibration.md, papers.md, speed.md]
  - Changes: [upgrading.md, contributing.md, architecture.md]
  - API: [api/melsy.md, api/melsy.charts.md, api/decision.md, api/posteriors.md, api/priors.md]
validation:
  omitted_files: warn
  anchors: warn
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
