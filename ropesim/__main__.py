"""`python -m ropesim`."""

from ropesim.cli import main

if __name__ == "__main__":
    main()
