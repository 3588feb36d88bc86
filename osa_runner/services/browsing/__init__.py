"""Looking through a database in a browser: pages of runs, comparisons, figures and downloads."""
