import os
import sys

from trussdsl.runtime.pool import ONE_THREAD

os.environ.update(ONE_THREAD)  # before NumPy loads: the hunt already runs on every core

from tests.hunt.command import main

sys.exit(main())
