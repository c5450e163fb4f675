from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse


def test_a_quote_lists_the_vehicles_or_names_the_field_at_fault(stocked, proposal):
    browser, address = stocked.browser(), reverse("routes:quote", args=[proposal.pk])
    asked = {"origin": "BRE", "destination": "HH", "weight_kg": "100"}
    assert browser.get(address, asked).context["fits"]
    page = browser.get(address, asked | {"weight_kg": "heavy"})
    assert list(page.context["form"].errors) == ["weight_kg"]


def test_an_uploaded_plan_opens_beside_ours(stocked, proposal):
    browser, address = stocked.browser(), reverse("routes:upload", args=[proposal.pk])

    def upload(content):
        return browser.post(address, {"file": SimpleUploadedFile("a.csv", content)}, follow=True)

    exported = browser.get(reverse("runs:export", args=[proposal.pk, "csv"])).getvalue()
    assert "Compare plans" in upload(exported).text
    assert "Tractor" in upload(b"vehicle,reference,action\nTractor,0041,pickup").text
