"""What a rope is: materials, layers, strands and their geometry. All of it is frozen data."""
