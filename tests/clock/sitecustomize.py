"""With this folder on its PYTHONPATH, a server's clock follows the file `CLOCK_FILE`."""

import os
import threading
import time
from datetime import datetime
from pathlib import Path

import time_machine


def follow(file, traveller, known):
    while True:
        if (text := file.read_text()) not in ("", known):
            traveller.move_to(datetime.fromisoformat(text).timestamp())
            known = text
        time.sleep(0.05)


file = Path(os.environ["CLOCK_FILE"])
start = file.read_text()
traveller = time_machine.travel(datetime.fromisoformat(start).timestamp()).start()
threading.Thread(target=follow, args=(file, traveller, start), daemon=True).start()
