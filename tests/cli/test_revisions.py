"""`issue` and `reprint`, and the record that they keep."""

import base64
import io
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from cli.main import main
from engine.base.schema import with_values
from engine.base.text import InputError
from engine.profiles import outlook
from engine.store.attachments import LONG_JSON_VALUE, PDF_STREAM, packed, unpacked
from engine.store.projects import load_project
from engine.store.revisions import inputs_of, record_outcome
from engine.store.settings import Settings, save_settings
from engine.study.signed import as_promised, signed_result
from tests.pdfs import needs_poppler, pages_of
from tests.sites import FLAT, office, project, sunshine

QUOTE = project(
    office(), sunshine(), FLAT, format=3, pv={"kwp": 100}, finance={"years": 8}, proposal={"customer": "Dao"}
).dump()


@pytest.fixture
def issue(tmp_path, today):
    """Edits the saved project, issues it, and gives the PDF."""
    saved, pdf = tmp_path / "quote.sunquote", tmp_path / "sent.pdf"
    saved.write_text(json.dumps(QUOTE), encoding="utf-8")

    def edit_and_issue(**changes):
        data = json.loads(saved.read_text(encoding="utf-8"))
        changed = with_values(data, {key.replace("__", "."): value for key, value in changes.items()})
        saved.write_text(json.dumps(changed), encoding="utf-8")
        assert main(["issue", str(saved), "--save", str(saved), "--pdf", str(pdf)]) == 0
        return pdf.read_bytes()

    edit_and_issue.saved = saved
    return edit_and_issue


def reprinted(saved, *options):
    pdf = saved.with_name("again.pdf")
    assert main(["reprint", str(saved), "--pdf", str(pdf), *options]) == 0
    return pdf.read_bytes()


@needs_poppler
def test_a_revision_reprints_byte_for_byte_after_the_inputs_the_date_and_the_random_streams_change(
    issue, today, monkeypatch
):
    first = issue()
    today(2027, 1, 9)
    monkeypatch.setattr(outlook.np.random, "default_rng", lambda seed=0: np.random.Generator(np.random.MT19937(seed)))
    assert issue() == first  # the same thing twice
    second = issue(pricing__discount=10_000)
    assert (reprinted(issue.saved, "--revision", "1"), reprinted(issue.saved)) == (first, second)

    assert all(words in pages_of(first)[0] for words in ("Q-0001", "21 Dec 2026")) and "Rev." not in pages_of(first)[0]
    assert all(words in pages_of(second)[0] for words in ("Q-0001 Rev. 2", "9 Jan 2027", "8 Feb 2027"))
    sale = load_project(issue.saved).sale
    assert [each.figures.total for each in sale.revisions] == [2_200_000, 2_190_000]
    assert sale.revisions[1].changes[0]["en"] == "Price, with VAT: 2,200,000 to 2,190,000"
    assert inputs_of(sale, 1).pricing.discount == 0


def test_the_yearly_check_is_against_what_the_accepted_revision_promised(issue, monkeypatch):
    issue()
    issue(pv__kwp=50)
    sale = record_outcome(issue.saved, "won", accepted=1)
    monkeypatch.setattr(outlook.np.random, "default_rng", lambda seed=0: np.random.Generator(np.random.MT19937(seed)))
    result = signed_result(sale)
    promised = sale.revisions[0].figures.saving
    assert result.offer.pv_kwp == 100 and result.offer.system_saving != pytest.approx(promised, abs=1)
    assert as_promised(result, 1).customer_saving.sum() == pytest.approx(promised, abs=0.1)
    assert as_promised(result, 3).customer_saving.sum() == pytest.approx(promised * 0.995**2, rel=0.005)


def test_a_date_that_was_typed_stays_and_the_firms_new_details_are_a_revision(issue):
    issue(proposal__issued="2026-12-01")
    save_settings(Settings(firm_name="Sunny Ltd"))
    issue()
    first, second = load_project(issue.saved).sale.revisions
    assert str(first.issued) == str(second.issued) == "2026-12-01"
    assert [each["en"] for each in second.changes] == ["Your firm's details"]


def test_later_revisions_share_the_readings_and_the_pictures(issue):
    noise, logo = np.random.default_rng(0).integers(0, 256, (300, 900, 3), dtype=np.uint8), io.BytesIO()
    Image.fromarray(noise).save(logo, "PNG")
    save_settings(Settings(logo_png=base64.b64encode(logo.getvalue()).decode()))
    assert len(issue()) > 800_000
    with_one = issue.saved.stat().st_size
    issue(pricing__discount=1000)
    assert with_one + 9 * (issue.saved.stat().st_size - with_one) < 5_000_000


def test_nothing_writes_over_a_revision(issue, tmp_path, capsys):
    first, script = issue(), tmp_path / "script.json"
    script.write_text(json.dumps(with_values(QUOTE, {"proposal.customer": "Noi"})), encoding="utf-8")
    for command in ("issue", "run"):
        assert main([command, str(script), "--save", str(issue.saved)]) == 2
        assert "holds revisions that were sent" in capsys.readouterr().err
    script.write_text(json.dumps(with_values(QUOTE, {"pv.kwp": 80})), encoding="utf-8")
    assert main(["issue", str(script), "--save", str(issue.saved)]) == 0
    assert len(load_project(issue.saved).sale.revisions) == 2 and reprinted(issue.saved, "--revision", "1") == first
    assert main(["reprint", str(issue.saved), "--revision", "3", "--pdf", str(tmp_path / "x.pdf")]) == 2
    assert "Choose 1 to 2" in capsys.readouterr().err


@given(
    st.lists(st.sampled_from([b"\nstream\n", b"\nendstream", b"1.5," * 1500, b"\xff" * 5000]) | st.binary(max_size=9))
)
def test_an_attachment_comes_back_whole(pieces):
    data = b"".join(pieces)
    assert unpacked(*packed(data, PDF_STREAM)) == unpacked(*packed(data, LONG_JSON_VALUE)) == data


def test_an_attachment_that_was_altered_is_refused():
    (keys, _), (_, others) = packed(b"135,000", PDF_STREAM), packed(b"185,000", PDF_STREAM)
    with pytest.raises(InputError, match="damaged"):
        unpacked(keys, {keys[0]: next(iter(others.values()))})
