import sys

from calclib.cli import program

if __name__ == "__main__":
    sys.exit(program())
