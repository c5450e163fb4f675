from planning.express import services
from planning.express.batch import Settings
from planning.express.inputs import Options
from planning.runs.models import Run
from tests.door_to_door.support import at
from tests.support import work


def planned_batch(who, until=None, **settings):
    run = services.start_batch(
        who.user, Options(None, Settings(**settings), 600, 50), until or at(24)
    )
    work()
    return Run.objects.get(pk=run.pk)
