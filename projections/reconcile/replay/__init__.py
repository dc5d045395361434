"""Stage 1: a replay of the facts, indexed, with what it cannot know."""
