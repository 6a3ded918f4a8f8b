title: Modelling HIV
author: the Modelling HIV contributors
copyright: "2026"

# The course's public address. Set it with `python3 course.py address URL`, which also puts it in
# each chapter's first cell. While it is empty the site has no launch buttons.
repository:
  url: ""
  branch: main

only_build_toc_files: true
exclude_patterns: [".*", "**/.*", _build, benchmarks, docs, hivlib, node_modules, tests]

# With "force", book/_ext/outputs.py runs the notebooks, and reuses a run that is still current.
execute:
  execute_notebooks: force
  timeout: 300
  stderr_output: warn

parse:
  myst_enable_extensions: [dollarmath, colon_fence, deflist]

html:
  extra_footer: >-
    <p>These models teach. They are not forecasts or medical advice.
    Text under CC BY 4.0, code under the MIT licence.</p>

sphinx:
  recursive_update: true
  extra_extensions: [sphinx-mathjax-offline, sphinx.ext.autodoc, sphinx.ext.napoleon]
  local_extensions:
    hivbook: book/_ext
  config:
    language: en
    myst_heading_anchors: 3
    nb_execution_raise_on_error: true
    nb_execution_show_tb: true
    nb_merge_streams: true
    nb_ipywidgets_js: {}
    nb_mime_priority_overrides: [["*", application/vnd.jupyter.widget-view+json, null]]
    autodoc_member_order: bysource
    autodoc_typehints: none
    html_static_path: [book/_static]
    html_favicon: book/_static/favicon.svg
    html_context:
      default_mode: auto
    html_theme_options:
      navbar_persistent: []
      use_fullscreen_button: false
      pygments_light_style: a11y-high-contrast-light
      pygments_dark_style: a11y-high-contrast-dark
