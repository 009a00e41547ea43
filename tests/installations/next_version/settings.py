"""Stands for a later version of Fbio: this one, with one more migration."""

from config.settings import *  # noqa: F403
from config.settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "tests.installations.next_version"]
