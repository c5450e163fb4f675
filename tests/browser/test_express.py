from playwright.sync_api import expect

from tests.browser.steps import upload
from tests.support import DAY, NEXT_DAY

TIMETABLE = f"""service,origin,destination,departure,arrival,capacity_kg,network
Z1,CPH,VIE,{DAY} 20:00,{DAY} 22:00,100,Extras
Z2,CPH,VIE,{DAY} 23:00,{NEXT_DAY} 01:00,100,Extras"""
REQUESTS = f"""reference,origin,destination,ready,due,weight_kg
Parcel,CPH,VIE,{DAY} 18:00,{NEXT_DAY} 09:00,60
Piano,CPH,VIE,{DAY} 18:00,{NEXT_DAY} 09:00,300"""


def test_from_upload_to_an_accepted_plan_and_a_cancelled_flight(log_in):
    page = log_in("donkey")
    upload(page, "timetable", TIMETABLE.encode())
    upload(page, "requests", REQUESTS.encode())
    page.get_by_role("link", name="Express", exact=True).click()
    page.get_by_label("Network", exact=True).select_option("Extras")
    page.get_by_label("Orders ready by").fill(f"{DAY}T23:00")
    page.get_by_role("button", name="Plan the batch").click()
    expect(page.locator("[data-figure=map][data-drawn]")).to_be_visible()
    expect(page.get_by_text("with no space")).to_be_visible()
    page.get_by_role("button", name="Accept").click()

    page.get_by_role("link", name="Departures and manifests").click()
    page.get_by_role("link", name="Z1").click()
    page.get_by_label("It is cancelled").check()
    page.get_by_role("button", name="Record and replan").click()
    page.get_by_role("button", name="Accept").click()
    page.get_by_role("link", name="Departures and manifests").click()
    page.get_by_role("link", name="Z2").click()
    expect(page.get_by_role("link", name="Parcel")).to_be_visible()
