"""The live chapters, in Chromium. QKIT_PYODIDE must name a folder with Pyodide's release."""

import difflib
import re
import shutil

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

from qkit.course.site import pages
from qkit.inputs.shipped import shipped_folder

pytestmark = pytest.mark.browser
CHAPTERS = pages.read_chapters(shipped_folder())
PANEL = "window.jupyterapp?.shell.currentWidget"
EXPLORER = """import qkit
def view(n):
    return qkit.Bars({"n": n}), f"twice is {2 * n:.0f}"
"""
# Puts a published chapter's code in the place of the open notebook's cells.
LOAD = f"""async path => {{
    const file = await jupyterapp.serviceManager.contents.get(path, {{ content: true }});
    const cells = file.content.cells.filter(cell => cell.cell_type === "code");
    {PANEL}.model.fromJSON({{ ...file.content, cells }});
    await jupyterapp.commands.execute("notebook:clear-all-cell-outputs");
}}"""
RUN_ALL = """() => {
    window.finished = false;
    jupyterapp.commands.execute("notebook:run-all-cells").finally(() => (window.finished = true));
}"""
FORGET = f"""{PANEL}.sessionContext.session.kernel.requestExecute({{
    code: "import ipywidgets; ipywidgets.Widget.close_all(); get_ipython().reset()"
}}).done.then(reply => reply.content.status)"""
OWN = {
    "blank": ["0"],
    "slider": [EXPLORER + 'qkit.explore(view, n=qkit.Play("n", 1, 9, step=1))'],
    "files": [
        "import qkit",
        'print(qkit.read_log("stops.csv")["hours"].sum())',
        'print(qkit.load_exercises("own").half.check("50%"))',
    ],
    "libraries": [
        "import os\nprint(os.path.exists('slider.ipynb'))",
        "import pandas, qkit, zoneinfo\nprint(zoneinfo.ZoneInfo('Europe/Kyiv'))",
        'pandas.read_csv("stops.csv").to_excel("/tmp/a.xlsx", index=False)',
        'print(len(qkit.read_log("/tmp/a.xlsx")), qkit.load_exercises("own").half.check(0.5))',
        'qkit.Bars({"a": 1}).save("/tmp/a.pdf")\nprint(open("/tmp/a.pdf", "rb").read(4))',
        "from scipy import sparse, stats\nfrom scipy.sparse.linalg import splu",
        "print(splu(2 * sparse.eye(2).tocsc()).U.diagonal(), stats.norm.cdf(0))",
        "from matplotlib.figure import Figure\nfigure = Figure()\n"
        'figure.suptitle(r"a $\\mathcal{L}$", family="serif", weight="bold")\n'
        'figure.savefig("/tmp/b.png")',
    ],
}
FILES = {
    "stops.csv": "start,end\n2024-03-15 08:00,2024-03-15 09:30\n",
    "exercises/own.py": "import qkit\n@qkit.exercise()\ndef half():\n    return 0.5\n",
}


def write_notebook(path, sources):
    nbformat.write(new_notebook(cells=[new_code_cell(source) for source in sources]), path)


@pytest.fixture(scope="module")
def site(pyodide, chromium, qkit_site, serve, tmp_path_factory):
    """The course with some notebooks of a teacher's. Pyodide is downloaded, from our own server."""
    home = tmp_path_factory.mktemp("host")
    course, folder = shutil.copytree(shipped_folder(), home / "course"), home / "a/b"
    (course / "exercises").mkdir(exist_ok=True)
    for name, text in FILES.items():
        (course / name).write_text(text)
    for name, sources in OWN.items():
        write_notebook(course / f"{name}.ipynb", sources)
    mirror = serve(shutil.copytree(pyodide, home / "pyodide/full"))
    said = qkit_site(folder, "--course", course, "--no-pdf", QKIT_PYODIDE_URL=mirror.address)
    assert "downloading scipy" in said and "cannot import" not in said
    return serve(folder)


@pytest.fixture(scope="module")
def running(site, visiting):
    """One kernel for all the chapters, since starting it costs more than running most of them."""
    with visiting() as visit:
        page = visit(site)
        assert open_and_run(page, "blank") == ["0"]
        yield page


def wait_until(page, condition, arg=None):
    page.wait_for_function(condition, arg=arg, polling=250)  # the default is every frame


def wait_for(page, name):
    wait_until(page, f"name => {PANEL}?.context?.path === name", f"{name}.ipynb")
    wait_until(page, f"{PANEL}.sessionContext.session?.kernel")


def open_and_run(page, name):
    """Runs a notebook while its kernel is still starting, and gives each cell's output as text."""
    page.goto(pages.live_address(name))
    wait_for(page, name)
    return run_all(page)


def run_all(page):
    page.evaluate(RUN_ALL)
    wait_until(page, "window.finished")
    return texts(page.evaluate(f"{PANEL}.model.toJSON()"))


def texts(notebook):
    def text(output):
        if output["output_type"] == "error":
            return re.sub(r"\x1b\[[\d;]*m", "", "\n".join(output["traceback"]))
        return "".join(output.get("text") or output.get("data", {}).get("text/plain", ""))

    cells = (cell for cell in notebook["cells"] if cell["cell_type"] == "code")
    return ["".join(map(text, cell["outputs"])).strip() for cell in cells]


def wait_until_saved(page):
    wait_until(page, f"!{PANEL}.model.dirty")


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_gives_its_stored_text(running, name):
    assert running.evaluate("window.finished"), "an earlier chapter is still running"
    assert running.evaluate(FORGET) == "ok"
    running.evaluate(LOAD, f"{name}.ipynb")
    assert not any(texts(running.evaluate(f"{PANEL}.model.toJSON()")))
    found, stored = run_all(running), texts(CHAPTERS[name])
    assert found == stored, "\n".join(difflib.unified_diff(stored, found, "stored", "live", n=0))


def test_a_still_leads_to_a_live_chapter_that_runs(site, visit):
    page, name = visit(site), next(iter(CHAPTERS))
    page.goto(f"{name}.html")
    page.locator("img.still").first.click()
    wait_for(page, name)
    assert run_all(page) == texts(CHAPTERS[name])


def test_an_explorer_moves_and_plays_with_no_heavy_package_and_leaves_a_still(site, visit):
    page = visit(site)
    site.requests.clear()
    open_and_run(page, "slider")
    page.locator(".noUi-handle").press("ArrowRight")
    expect(page.locator(".qkit-explorer")).to_contain_text("twice is 4")
    page.locator(".qkit-explorer .fa-play").click()
    expect(page.locator(".qkit-explorer")).to_contain_text("twice is 18")
    fetched = " ".join(path for path, _ in site.requests)
    assert "/numpy-" in fetched
    assert [name for name in ("scipy", "pandas", "sympy", "networkx") if name in fetched] == []
    wait_until_saved(page)
    page.reload()
    wait_for(page, "slider")
    expect(page.locator(".jp-OutputArea .jp-RenderedImage img")).to_be_visible()
    expect(page.get_by_text("model not found")).to_have_count(0)


def test_data_and_exercises_are_found_without_a_service_worker(site, visit):
    assert open_and_run(visit(site, service_workers="block"), "files") == ["", "1.5", "Right."]


def test_libraries_that_load_late_work(site, visit):
    expected = ["True", "Europe/Kyiv", "", "1 Right.", "b'%PDF'", "", "[2. 2.] 0.5", ""]
    site.requests.clear()
    assert open_and_run(visit(site), "libraries") == expected
    fetched = " ".join(path for path, _ in site.requests)
    assert "/scipy.stats-" in fetched and "/scipy.signal-" not in fetched


def test_work_survives_a_reload_and_a_republished_site(
    pyodide, visit, qkit_site, serve, small_course, tmp_path
):
    def publish(edition):
        for name in ("note", "untouched"):
            write_notebook(small_course / f"{name}.ipynb", [edition])
        qkit_site(folder, "--course", small_course, "--no-pdf", "--pyodide", pyodide)

    def editor_of(name):
        page.goto(pages.live_address(name))
        wait_for(page, name)
        return page.locator(".jp-Notebook .cm-content")

    folder = tmp_path / "a/b"
    publish("first")
    page = visit(serve(folder))
    editor_of("note").fill("my_work")
    page.evaluate("fetch('../files/untouched.ipynb').then(file => file.text())")  # now cached
    wait_until_saved(page)
    page.reload()
    expect(page.locator(".jp-Notebook .cm-content")).to_have_text("my_work")

    publish("second")
    expect(editor_of("untouched")).to_have_text("second")
    expect(editor_of("note")).to_have_text("my_work")
    page.evaluate("jupyterapp.serviceManager.contents.rename('note.ipynb', 'mine.ipynb')")
    expect(editor_of("note")).to_have_text("second")
