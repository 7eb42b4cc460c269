#!/usr/bin/env python
from gaugebook.cli import main

if __name__ == "__main__":
    main()
