"""Colour any networkx graph."""

import networkx

import hybrid


def colour(graph, colours):
    """A colour for each node, or None if none was found."""
    model = hybrid.Model()
    has = {node: model.choice(f"colour {at}", colours) for at, node in enumerate(graph)}
    for one, other in graph.edges:
        for option in range(colours):
            model.add(has[one][option] + has[other][option] <= 1)
    result = model.solve(workers=1)  # one worker makes the answer repeatable
    return {node: result[choice] for node, choice in has.items()} if result.solution else None


graph = networkx.gnp_random_graph(100, 0.5, seed=1)
greedy = networkx.greedy_color(graph, "DSATUR")
ours = colour(graph, 16)
print(f"DSATUR needs {len(set(greedy.values()))} colours; hybrid does with {len(set(ours.values()))}")
print("clashes:", sum(ours[one] == ours[other] for one, other in graph.edges))
