"""Draws the README's chart from the figures of beside_node.py."""

COLOURS = {"compiled": "#c2410c", "pure": "#f0b48c", "Node": "#1d4f9c"}
LABELS = {"compiled": "prosetree", "pure": "prosetree without a C compiler", "Node": "Node"}


def draw_chart(by_job, blocks, by_size, path):
    from matplotlib import figure, rcParams

    rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "prosetree", "font.family": "sans-serif"})
    chart = figure.Figure(figsize=(10, 4), layout="constrained")
    left, right = chart.subplots(1, 2, width_ratios=[1, 1])
    draw_jobs(left, by_job, blocks)
    draw_sizes(right, by_size)
    for panel in (left, right):
        panel.spines[["top", "right"]].set_visible(False)
    chart.legend(*right.get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    chart.savefig(path, metadata={"Date": None})


def draw_jobs(panel, by_job, blocks):
    for build, shift in {"compiled": -0.2, "pure": 0.2}.items():
        ratios = [times[build] / times["Node"] for times in by_job.values()]
        bars = panel.barh([row + shift for row in range(len(ratios))], ratios, height=0.4, color=COLOURS[build])
        panel.bar_label(bars, fmt="%.2f", padding=2, fontsize=8)
    panel.axvline(1, color=COLOURS["Node"], zorder=0)
    panel.set_yticks(range(len(by_job)), by_job)
    panel.invert_yaxis()
    panel.margins(x=0.12)
    panel.set(title=f"Our time over Node's, on {blocks:,} blocks", xlabel="shorter is faster")


def draw_sizes(panel, by_size):
    for name, label in LABELS.items():
        times = [each[name] for each in by_size.values()]
        panel.loglog(list(by_size), times, "o-", label=label, color=COLOURS[name], linewidth=2, markersize=4)
    panel.set(title="One step (µs)", xlabel="blocks")
    for axis in (panel.xaxis, panel.yaxis):
        axis.set_major_formatter("{x:,.10g}")
    panel.minorticks_off()
    panel.grid(alpha=0.25)
