from gui.forms.backup import BackupForm
from tests.gui.driving import fill, open_small


def test_backup_is_entered_on_the_battery_tab_in_kw_or_as_a_share(window, tmp_path):
    open_small(window, tmp_path, battery={"kwh": 100, "kw": 50})
    tick = window.findChild(BackupForm).wanted
    tick.click()
    fill(window, "backup.load_kw", "20")
    fill(window, "backup.load_share", "30")
    fill(window, "backup.hours", "4")
    assert window.document.value.backup.dump() == {"load_kw": None, "load_share": 0.3, "hours": 4}
    tick.click()
    assert window.document.value.backup is None
