from hybrid.engine.bounds.lagrangian.knapsack import Knapsack as Knapsack
