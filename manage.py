#!/usr/bin/env python3
from gnerc.cli import main

if __name__ == "__main__":
    main()
