"""The records that kernels work on: the problem, a plan, and the working space of one thread."""

from .numbering import *
from .plan import *
from .problem import *
from .search import *
from .values import *
