"""One round in Firefox, by touch and in two tabs. Playwright drives only its own Firefox."""

import shutil
import time

import pytest

from spacy_xpos.formats.io.files import File
from spacy_xpos.formats.review.saved_page import read_saved_page

pytestmark = pytest.mark.slow

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
SECONDS = 30
BETWEEN_TAPS = 0.55  # seconds: any sooner, two taps in one place are a double tap


@pytest.fixture
def firefox(tmp_path):
    if not FIREFOX:
        pytest.skip("Firefox is not installed")
    from marionette_driver.marionette import Marionette

    preferences = {
        "browser.download.folderList": 2,  # the folder that is named next
        "browser.download.dir": str(tmp_path),
        "dom.w3c_touch_events.enabled": 1,
    }
    log = str(tmp_path / "firefox.log")
    driver = Marionette(bin=FIREFOX, headless=True, port=0, gecko_log=log, prefs=preferences)
    try:
        driver.start_session()
        driver.set_window_rect(width=500, height=800)  # it allows no narrower window
        yield driver
    finally:
        driver.cleanup()


def test_a_round_by_touch_in_two_tabs(firefox, write_page, tmp_path):
    from marionette_driver import Wait

    def find(selector):
        return firefox.find_element("css selector", selector)

    def wait_for(condition):
        Wait(firefox, timeout=SECONDS).until(lambda driver: condition())

    def tap(*selectors, times=1):
        for selector in selectors:
            wait_for(find(selector).is_enabled)
            time.sleep(BETWEEN_TAPS)
            finger = firefox.actions.sequence("pointer", "finger", {"pointerType": "touch"})
            finger.pointer_move(0, 0, origin=find(selector))
            for _ in range(times):
                finger.pointer_down().pointer_up()
            finger.perform()

    address = write_page("ذهب إلى New York صديقه الجديد", lang="ar").as_uri()
    first, idle = firefox.current_window_handle, firefox.open(type="tab")["handle"]
    for tab in (idle, first):
        firefox.switch_to_window(tab)
        firefox.navigate(address)
    tap("#begin", "[data-tag=ADJ]", "[data-tag=ADV]")
    tap("#accept", times=2)
    assert (find("#word").text, find("#words-done").text) == ("di", "1 of 3")
    tap("[data-view=sentences]")
    places = [token.rect["x"] for token in firefox.find_elements("css selector", ".token")]
    assert places[0] > places[1] > places[3] > places[2] > places[4]
    tap(".token[data-to='2']", "#join", "[data-tag=PROPN]", "#accept")
    firefox.go_back()
    wait_for(lambda: find("#accept").text == "Next")

    firefox.switch_to_window(idle)
    wait_for(lambda: find("#sentences-done").text == "1 of 1")
    tap("[data-view=save]", "[data-file=page]")
    copy = tmp_path / "page-with-my-work.html"
    wait_for(lambda: copy.exists() and copy.read_bytes().endswith(b"</html>"))
    saved = read_saved_page(File(copy))
    assert [answer for answer, _ in saved.words] == [("bisa", ("ADV",))]
    assert saved.sentences[0][0].exceptions() == {"New York": ["New York"]}
    firefox.navigate(copy.as_uri())
    assert find("#words-done").text == "1 of 3"
    tap("[data-view=start]", "#languages [lang=ru]", "[data-view=save]")
    assert find("#accepted").text == "Вы подтвердили 1 слово и 1 предложение."
    assert firefox.title == "Слова и предложения: арабский (ar)"
