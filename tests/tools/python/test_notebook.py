from pathlib import Path

import nbformat
from nbclient import NotebookClient

NOTEBOOK = Path(__file__).parents[3] / "tools/python/examples/forward_curve.ipynb"

# The notebook's figures, found or bounded in other ways.
CHECKS = """
step = 0.01
up, down = (powereq.solve(market.replace({"fuel.gas.price": 30 + s})) for s in (step, -step))
moved = (up.prices.price - down.prices.price)[curve.index] / (2 * step)
np.testing.assert_allclose(curve.gas_delta, moved, rtol=0.02)

assert powereq.verify(result) and powereq.verify(with_battery)
assert (curve.premium > 0.5).all()
# Each megawatt saves less than the one before, and earns what the last one saves.
assert value < result.objective - with_battery.objective < 200 * by_size.value_per_mw[50]
assert by_size.value_per_mw.is_monotonic_decreasing
"""


def test_the_example_notebook_runs(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(CHECKS))
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", [])]
    assert any("<iframe" in data.get("text/html", "") for data in shown)
    assert any("image/png" in data for data in shown)
