"""A line-up from a DataFrame: the most points within a budget. It needs pandas."""

import pandas as pd

import hybrid

players = pd.DataFrame(
    {
        "position": ["keeper"] * 2 + ["back"] * 4 + ["forward"] * 4,
        "club": ["red", "blue", "red", "red", "green", "blue", "red", "green", "blue", "green"],
        "price": [4.5, 5.5, 6.1, 4.4, 5.0, 5.2, 12.5, 8.9, 7.3, 6.0],
        "points": [3.9, 4.6, 5.8, 3.7, 4.1, 4.9, 9.4, 7.2, 5.5, 4.3],
    },
    index=["K1", "K2", "B1", "B2", "B3", "B4", "F1", "F2", "F3", "F4"],
)

model = hybrid.Model()
picked = model.bools("picked", players.index)
for position, count in {"keeper": 1, "back": 2, "forward": 2}.items():
    model.add(picked[players.position == position].sum() == count)
model.add([picked[players.club == club].sum() <= 2 for club in players.club.unique()])
model.add(picked @ players.price <= 36.5)
model.maximize(picked @ players.points)

result = model.solve()
print(players[result[picked] == 1], f"{result.objective:.1f} points, {result.status}", sep="\n")
