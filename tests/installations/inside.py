"""Calls a function with Django set up on an installation: the other half of `Installation.call`."""

import json
import pkgutil
import sys

from config import startup

if __name__ == "__main__":
    startup.set_up_django()
    from config.upgrading import prepare_database

    prepare_database()
    print(json.dumps(pkgutil.resolve_name(sys.argv[1])(*json.loads(sys.argv[2]))))
