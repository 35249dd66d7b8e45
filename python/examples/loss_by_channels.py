"""From a networkx graph to a plot: how much do selfish users lose as channels are added? Writes loss.svg."""

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np

import qosgame

graph = nx.random_geometric_graph(30, radius=0.45, seed=1)
# Each user bears one, two or three users around it, on any channel.
tolerance = np.random.default_rng(1).integers(1, 4, size=(len(graph), 1))
channels = range(1, 6)
reports = [qosgame.gap(qosgame.Game(np.tile(tolerance, count), graph=graph), time_limit=5) for count in channels]

figure, axes = plt.subplots()
for label, losses in {
    "Worst equilibrium": [report.loss_percent.worst_nash for report in reports],
    "Mean of 20 selfish runs": [report.loss_percent.sampled_mean for report in reports],
    "Best equilibrium": [report.loss_percent.best_nash for report in reports],
}.items():
    low, high = np.array([(loss.low, loss.high) for loss in losses], dtype=float).T
    axes.plot(channels, low, marker="o", label=label)
    # The band has no width where the loss is proved.
    axes.fill_between(channels, low, high, alpha=0.2)
axes.set(xlabel="Channels", ylabel="Loss against the optimum (%)", xticks=channels)
axes.legend()
figure.savefig("loss.svg")
