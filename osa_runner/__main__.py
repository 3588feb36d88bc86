"""`python -m osa_runner` is the `osa` command."""

from osa_runner.cli.main import main

if __name__ == "__main__":
    main()
