"""Undo and redo, which take back one's own changes and leave everyone else's in place.

Start with `timeline`, which stores the events of one direction and takes them back. `plugin` has the commands and sorts
each transaction into the two timelines, `grouping` decides what makes one event, and `version_1` reads old pickles.
"""

from prosetree.plugins.history.plugin import as_own_event as as_own_event
from prosetree.plugins.history.plugin import close_history as close_history
from prosetree.plugins.history.plugin import history as history
from prosetree.plugins.history.plugin import is_history_transaction as is_history_transaction
from prosetree.plugins.history.plugin import new_group as new_group
from prosetree.plugins.history.plugin import redo as redo
from prosetree.plugins.history.plugin import redo_depth as redo_depth
from prosetree.plugins.history.plugin import undo as undo
from prosetree.plugins.history.plugin import undo_depth as undo_depth
