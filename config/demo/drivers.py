"""The courier's drivers, their roster for today, and signatures for yesterday's deliveries."""

import math
import random
from dataclasses import replace
from datetime import date, timedelta
from io import BytesIO

from PIL import Image, ImageDraw

from planning.carriers.scoping import exclusive
from planning.drivers import services
from planning.drivers.roster import Week
from planning.network.models import Driver, Request
from planning.tracking import links, proofs

from .courier import REGION
from .loading import import_rows

NAMES = ("Gretel", "Hansel", "Rapunzel", "Rose Red", "Snow White", "Tom Thumb", "Iron Hans")


def load(today: date) -> None:
    header = "name", "phone", "depot", "weekly_hours", "usual_vehicle", "absences"
    vehicles = [*(f"Van #{n}" for n in range(1, 5)), "Estate car #1", "Estate car #2", ""]
    away = f"{today + timedelta(days=1)} to {today + timedelta(days=3)}"
    rows = (
        (f"Demo {name}", f"0555 01{at:02}", REGION[0], 40, vehicle, away * (at == 1))
        for at, (name, vehicle) in enumerate(zip(NAMES, vehicles, strict=True))
    )
    import_rows(Driver, [header, *rows])


@exclusive()
def put_on_routes(today: date) -> None:
    week = Week(today)
    usual = {driver.usual_vehicle: name for name, driver in week.drivers.items()}
    todays = (work for work in week.works if work.day == today and work.vehicle in usual)
    week.store(replace(work, driver=usual[work.vehicle]) for work in todays)
    for driver in week.records.values():
        if not links.present(driver=driver):
            services.give_link(driver, 30, None)


def sign_for(request: Request) -> None:
    chance, image = random.Random(request.reference), Image.new("L", (660, 300), "white")
    pace, height = chance.uniform(0.1, 0.2), chance.randint(50, 90)
    line = [
        (70 + 2 * t + 35 * math.cos(pace * t), 150 + height * math.sin(pace * t) * math.cos(t / 37))
        for t in range(260)
    ]
    ImageDraw.Draw(image).line(line, "black", 4, "curve")
    image.save(file := BytesIO(), "PNG")
    proofs.add(request, proofs.Evidence("Demo Goods-In", signature=file.getvalue()))
