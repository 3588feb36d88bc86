site_name: osa-runner
site_description: A solver and experiment runner for office space allocation
site_dir: out/site
strict: true
use_directory_urls: false # so that the site can be read straight from the disk

theme:
  name: readthedocs
  highlightjs: false # it would be loaded from the network
extra_css:
  - style.css

exclude_docs: |
  *.py
  __pycache__/

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - Glossary: glossary.md
  - How-to guides:
      - how-to/browser.md
      - how-to/plan-a-building.md
      - how-to/room-lists.md
      - how-to/reorganising.md
      - how-to/goals.md
      - how-to/trade-offs.md
      - how-to/explain.md
      - how-to/instances.md
      - how-to/campaigns.md
      - how-to/runs.md
      - how-to/results.md
      - how-to/figures.md
      - how-to/bundles.md
      - how-to/bounds.md
      - how-to/python.md
      - how-to/own-algorithm.md
      - how-to/tuning.md
      - how-to/database.md
      - how-to/clusters.md
  - Reference:
      - reference/commands.md
      - reference/python.md
      - reference/columns.md
      - reference/score.md
      - reference/algorithms.md
      - reference/campaign-files.md
      - reference/workbook.md
      - reference/formats.md
      - reference/certificates.md
      - reference/own-algorithm.md
      - reference/limits.md
  - Background:
      - background/repeatability.md
      - background/statistics.md
      - background/hybrid.md
      - background/anneal.md
      - background/pareto.md
      - background/goal.md
      - background/exact.md
      - background/explain.md
      - background/cooperation.md
      - background/best-known.md
      - background/dissertation.md
      - background/performance.md
      - architecture.md
