from tests.gui.driving import fill, pick


def test_existing_solar_and_a_car_are_entered_on_the_site_tab(window):
    document, page = window.document, window.inputs.site
    window.inputs.tabs.setCurrentIndex(1)
    page.existing.wanted.click()
    assert document.value is None
    fill(window, "site.existing_solar.kwp", "5")
    pick(window.inputs.fields["site.existing_solar.load_is"].editor.choice, "import")
    page.planned.wanted.click()
    fill(window, "site.planned_loads.car_km_per_day", "40")
    site = document.value.site
    assert (site.existing_solar.kwp, site.existing_solar.load_is) == (5, "import")
    assert site.planned_loads.car_km_per_day == 40
    page.existing.wanted.click()
    assert document.value.site.existing_solar is None
