import sys

from melsy.cli import main

sys.exit(main())
