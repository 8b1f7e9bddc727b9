"""Times and distances between places and points."""

from .hops import *
from .legs import *
from .lines import *
from .neighbours import *
from .zones import *
