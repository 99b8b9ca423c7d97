from __future__ import annotations

from typing import TYPE_CHECKING

try:
    import matplotlib.pyplot as plt
except ModuleNotFoundError as missing:
    raise ModuleNotFoundError("plotting needs matplotlib: pip install matplotlib") from missing

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._results import Scenario


def plot_envelope(scenario: Scenario, route: str | None, ax: Axes | None) -> Axes:
    routes = scenario.table("routes")
    names = list(routes["name"].unique())
    if not names or route not in (None, *names):
        raise KeyError(f"there is no route {route!r}; the scenario has {names}")
    path = routes[routes["name"] == (route or names[0])]
    rows = scenario.table("envelope").iloc[path["row"]]
    distance = path["distance"]
    figures = scenario.figures

    if ax is None:
        _, ax = plt.subplots(figsize=(9, 4.5), layout="constrained")
    ax.fill_between(distance, rows["head_min"], rows["head_max"], color="0.93")
    ax.plot(distance, rows["head_max"], color="#b2182b", label="Highest head")
    ax.plot(distance, rows["head_initial"], color="0.3", linestyle="-.", linewidth=1, label="Steady grade line")
    ax.plot(distance, rows["head_min"], color="#2166ac", linestyle="--", label="Lowest head")
    ax.plot(distance, rows["elevation"], color="black", linewidth=2.2, label="Pipe")
    ax.plot(distance, rows["elevation"] + figures["vapour_head"], color="0.4", linestyle=":", label="Vapour pressure")
    ax.set(xlabel="Distance (m)", ylabel="Head above datum (m)")
    ax.set_title(scenario.name, parse_math=False)
    ax.margins(x=0)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=5, frameon=False)
    return ax
