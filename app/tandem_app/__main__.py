"""`python -m tandem_app` is the `tandem` command."""

from tandem_app.cli import main

if __name__ == "__main__":
    main()
