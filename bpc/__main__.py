"""`python -m bpc` is the `bpc` command."""

from bpc.cli import main

if __name__ == "__main__":
    main(prog_name="bpc")
