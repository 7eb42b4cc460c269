import pypdfium2
import pytest
import zxingcpp

from tests.lab import calibrate, register

NUMBER = "PPG/10/007 #Ä&*"


@pytest.mark.parametrize(("label", "size"), [("62x29", (62, 29)), ("tape-12", (50, 12)), ("a4", (210, 297))])
def test_a_label_has_its_exact_size_and_its_code_opens_the_gauge(pages, label, size):
    gauge = register(NUMBER, last_calibrated="2026-01-05")
    register("OTHER")
    (page,) = pypdfium2.PdfDocument(
        pages.get("/gauges/labels.pdf", {"number": NUMBER, "format": label}).content
    )
    assert [side / 72 * 25.4 for side in page.get_size()] == pytest.approx(size, abs=0.01)
    words = page.get_textpage().get_text_range()
    assert all(word in words for word in (NUMBER, "25 H7", "Cal. 2026-01-05", "2027-01-05"))
    (code,) = zxingcpp.read_barcodes(page.render(scale=300 / 72).to_pil())
    assert pages.get(code.text).url == gauge.get_absolute_url()


def test_a_filtered_list_fills_sheets_of_24(pages):
    for n in range(26):
        register(f"PG-{n}", location="Turning" if n else "Lab")
    sheets = pypdfium2.PdfDocument(pages.get("/gauges/labels.pdf?location=Turning&format=a4").content)
    assert [page.get_textpage().get_text_range().count("PG-") for page in sheets] == [24, 1]


def test_a_label_shows_a_conditional_pass(pages):
    calibrate(register(), "24.9974", uncertainty="0.0008", decision_rule="non-binary")
    (page,) = pypdfium2.PdfDocument(pages.get("/gauges/labels.pdf?format=62x29").content)
    assert "Conditional pass" in page.get_textpage().get_text_range()
