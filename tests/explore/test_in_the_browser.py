import json
import shutil
import socket
import subprocess
import sys
import time

import psutil
import pytest
from browser import QUIET, chromium
from playwright.sync_api import expect, sync_playwright
from support import ROOT, files_of, pages

from calclib.notebook.exporters import PdfExporter
from calclib.run.case import read_case

EXAMPLE = ROOT / "reports" / "corner.yaml"
MODEL = "jupyterapp.shell.currentWidget.content.model"


@pytest.fixture(scope="module")
def report(kernel, tmp_path_factory):
    path = tmp_path_factory.mktemp("html") / "corner.html"
    path.write_bytes(files_of(kernel, EXAMPLE)[".html"])
    return path


@pytest.fixture
def browser(report):
    path = chromium()
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


def test_the_html_report_explains_links_and_filters(browser, report):
    page = browser.new_page(offline=True)
    requests = []
    page.on("request", lambda request: requests.append(request.url[:5]))
    page.goto(report.as_uri())
    symbol = page.locator("[data-step=tau_p_1] mrow[href]").first
    symbol.hover()
    expect(page.locator(".tip")).to_contain_text(
        "outer flange, positive in tension (beam) = 5764 kN"
    )
    expect(page.locator(".tip")).to_contain_text("[N] (1a)")
    symbol.click()
    assert page.locator(":target").get_attribute("data-step") == "F_o_1"
    options = page.locator(".filter option").all_text_contents()
    page.select_option(
        ".filter select", label=next(o for o in options if "Ultimate: panel shear (beam)" in o)
    )
    shown = page.locator("[data-step]:visible").evaluate_all("all => all.map(e => e.dataset.step)")
    assert set(shown) == set(
        "grade D_1 D_2 t_w M_1 N_1 nu_u F_o_1 uls_panel_1 "
        "sigma_y40 sigma_y75 sigma_y100 sigma_y_p tau_y_p Q_p_1".split()
    )
    assert set(requests) <= {"file:", "data:"}


def test_it_reads_and_prints_without_javascript(browser, report):
    page = browser.new_page(java_script_enabled=False)
    page.goto(report.as_uri())
    assert page.locator(".step:visible").count() == page.locator(".step").count() > 70
    printed = pages(page.pdf(prefer_css_page_size=True))
    assert "PASS" in printed[0]
    assert all("Example viaduct" in text for text in printed)
    assert f"page 2 of {len(printed)}" in printed[1]
    assert "Show only" not in "".join(printed)


@pytest.fixture
def lab(tmp_path, monkeypatch):
    shutil.copy(EXAMPLE, tmp_path)
    for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR"):
        monkeypatch.setenv(name, str(tmp_path / ".jupyter"))
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    options = (
        f"--no-browser --allow-root --ip=127.0.0.1 --port={port} --IdentityProvider.token=test "
        "--expose-app-in-browser"
    )
    options += (
        " --LabApp.news_url=None --LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate "
        "--LabApp.extension_manager=readonly"
    )
    command = [
        sys.executable,
        "-m",
        "calclib",
        "lab",
        tmp_path / "corner.yaml",
        "--",
        *options.split(),
    ]
    process = psutil.Popen(command, stderr=subprocess.DEVNULL)
    for _ in range(600):
        with socket.socket() as probe:
            if not probe.connect_ex(("127.0.0.1", port)) or process.poll() is not None:
                break
        time.sleep(0.1)
    yield f"http://127.0.0.1:{port}/lab/tree/corner.review.ipynb?token=test"
    for member in (*process.children(recursive=True), process):
        member.kill()


def test_a_review_in_jupyterlab(browser, lab, tmp_path):
    page = browser.new_page(viewport={"width": 1500, "height": 1400})
    page.set_default_timeout(120_000)
    page.goto(lab)
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
    )
    first = page.locator(".jp-CodeCell .jp-OutputArea").first
    expect(first).to_contain_text("ratio 0.6846")  # before any cell is run
    code = page.locator(".jp-CodeCell .cm-content:visible").all_text_contents()
    assert all("review." in text for text in code)  # only the tools at the end are open
    assert page.evaluate(f"[...{MODEL}.cells].every(cell => cell.type != 'code' || cell.trusted)")
    page.screenshot(path=tmp_path / "opened.png")
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => true)")
    page.evaluate("jupyterapp.shell.currentWidget.content.scrollToItem(99, 'start')")
    verdict = page.locator(".calclib .banner")
    expect(verdict).to_contain_text("0.6846", timeout=60_000)
    page.locator(".calclib-t_w input").fill("11")
    page.keyboard.press("Enter")
    expect(verdict).to_contain_text("FAIL", timeout=30_000)
    expect(page.locator(".calclib .step.check")).to_contain_text("1.369")
    page.get_by_role("button", name="Save as case file").click()
    expect(page.get_by_text("Saved what-if.yaml")).to_be_visible(timeout=30_000)
    page.screenshot(path=tmp_path / "lab.png")
    saved, original = read_case(tmp_path / "what-if.yaml"), read_case(EXAMPLE)
    assert (saved.inputs, saved.title) == (original.inputs | {"t_w": "11 mm"}, original.title)

    page.evaluate("jupyterapp.commands.execute('docmanager:save').then(() => true)")
    notebook = tmp_path / "corner.review.ipynb"
    assert "jupyter.widget-view" in json.dumps(json.loads(notebook.read_bytes())["cells"][-1])
    text = "".join(pages(PdfExporter().from_filename(notebook)[0]))
    assert "0.6846 PASS" in text
    assert not any(word in text for word in ("FAIL", "Effect of", "VBox", "Review"))
