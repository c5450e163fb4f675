from planning.runs.tasks import tick

from .standing import follow_clock

tick.connect(follow_clock)
