"""What a person does in a browser, and what must hold on every page that they see."""

import os
import re
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe

PICTURES = os.environ.get("QSOJUDGE_TEST_PICTURES")
"""A folder for a picture of each page."""
NAMES = """UTC PDF XLSX CSV ZIP EML MBOX EDI ADIF Cabrillo SHA PNG JPEG WebP WAV FLAC OGG Enter Shift TOML IMAP SMTP TLS
    STARTTLS RS QSO QRP QTH YL AM MM AAC WMA SSL II III START OF LOG NRAU Baltic
    CQ DX DXCC WAE WPX IARU World Wide Contest Russian VKV provozn aktiv Judge Windows pip"""
"""Of formats, keys, ranks, foreign contests and the hobby's own signs, which Russian spells in Latin letters too."""
_AS_WRITTEN = "code, kbd, textarea, input, .call, .lines, .listing, .editor, .brand, .prose, noscript, template, svg, [lang=en]:not(html)"
_WORDS = """skipped => {
    const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), found = [];
    while (walker.nextNode()) if (!walker.currentNode.parentElement.closest(skipped)) found.push(walker.currentNode.data);
    return found.join(" ");
}"""
_OUT_OF_SIGHT = """() => {
    const width = document.documentElement.clientWidth, shown = (each) => each.checkVisibility();
    const scrolling = [...document.querySelectorAll(".scroll")].filter((each) => shown(each) && each.scrollWidth > each.clientWidth + 1);
    const beyond = [...document.querySelectorAll("main *")]
        .filter((each) => shown(each) && !each.closest(".editor") && each.getBoundingClientRect().right > width + 1);
    return [...scrolling, ...beyond].slice(0, 3).map((each) => each.outerHTML.slice(0, 160));
}"""


def press(page, name):
    page.locator("button:visible", has_text=name).first.click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def as_file(name, data):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": data}


def sign_in(page, contest, token):
    page.goto(f"/contests/{contest.id}/sign-in#{token}")
    page.locator("main button").click()
    page.wait_for_url(re.compile(r"^(?!.*sign-in)"))
    return page


def faults_of(page):
    """English in Russian, a time with no zone, a cropped table at 360 px, and what axe-core finds serious."""
    page.wait_for_load_state()
    page.evaluate("document.querySelectorAll('details').forEach((each) => (each.open = true))")
    words, found = page.evaluate(_WORDS, f"{_AS_WRITTEN}, .chart, #room td, #room button"), []
    if page.locator("html").get_attribute("lang") == "ru":
        plain = re.sub(
            r"`[^`]*`|файл log\b|\S*(?:[0-9][A-Za-z]|[A-Za-z][0-9]|[A-Za-z][.@][A-Za-z])\S*", "", words
        )  # commands, calls, files, addresses
        found += [f"English: {each}" for each in sorted(set(re.findall(r"[A-Za-z]{2,}", plain)) - set(NAMES.split()))]
        found += [f"ISO date: {each}" for each in re.findall(r"\b[0-9]{4}-[0-9]{2}-[0-9]{2}\b", words)]
    else:
        russian = re.findall(r"[А-Яа-я]{2,} (?:область|край)|Республика", words)
        found += [f"Russian: {each}" for each in russian[:3]]
    time = r"(?<![0-9:])[0-9]{2}:[0-9]{2}(?::[0-9]{2})?(?![0-9:])"
    span = rf"{time}(?:\s?[–-]\s?{time})?"
    unpaired = re.sub(rf"{span}\sUTC\s\([^)]*(?:МСК|MSK)\)|{time}\s(?:МСК|MSK)", "", words)
    found += [f"Time: {each}" for each in re.findall(rf".{{0,20}}{time}.{{0,12}}", unpaired)[:3]]
    size = page.viewport_size
    page.set_viewport_size({"width": 360, "height": 740})
    found += [f"Cropped: {each}" for each in page.evaluate(_OUT_OF_SIGHT)]
    page.set_viewport_size(size)
    violations = Axe().run(page).response["violations"]
    return found + [
        f"axe: {each['id']}: {each['nodes'][0]['html'][:160]}"
        for each in violations
        if each["impact"] in ("serious", "critical")
    ]


def faults_at(page, name):
    faults = [f"{name}: {each}" for each in faults_of(page)]
    for width in (360, 1280) if PICTURES else ():
        page.set_viewport_size({"width": width, "height": 720})
        stem = re.sub(r"[^a-z]+", "-", f"{page.locator('html').get_attribute('lang')} {name} ".lower())
        page.screenshot(path=Path(PICTURES) / f"{stem}{width}.png", full_page=True)
    return faults
