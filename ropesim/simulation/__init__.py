"""Where rope, loads, mechanics and fatigue meet: the scenario, its run, and the result."""
