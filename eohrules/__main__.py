"""`python -m eohrules`, for where the script is not on the PATH."""

from eohrules.cli import main

if __name__ == "__main__":
    main(prog_name="eohrules")
