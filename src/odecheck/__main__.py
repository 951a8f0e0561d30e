"""`python -m odecheck`."""

from odecheck.cli import main

if __name__ == "__main__":
    main()
