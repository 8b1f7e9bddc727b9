"""Changing a plan, in ways that the journal can undo."""

from .customers import *
from .events import *
from .journal import *
from .pools import *
from .segments import *
from .sorties import *
from .tree import *
from .vehicles import *
