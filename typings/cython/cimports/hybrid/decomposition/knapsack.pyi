from hybrid.decomposition.knapsack import Knapsack as Knapsack
